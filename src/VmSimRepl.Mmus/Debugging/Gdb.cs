using System.Diagnostics;
using System.Globalization;

namespace VmSimRepl.Mmus;

/// <summary>Runs a C MMU under gdb, which has our terminal, while we go on being its machine.</summary>
internal sealed class Gdb : MmuFile
{
    private readonly CProgram _program;
    private readonly CProcess _process;
    private Conversation _conversation;

    private Gdb(CProgram program, CProcess process)
    {
        (_program, _process, _conversation) = (program, process, new Conversation(process));
        process.Attend = PrintView;
    }

    public override Func<SourceLine?> Here => _conversation.Here;

    public static string Require()
    {
        Tools.RequireUnix();
        return Tools.Find("gdb")
            ?? throw new InputException(
                "Debugging C needs gdb, and there is none on the PATH. Install it (Debian, Ubuntu or WSL: sudo apt "
                    + "install gdb). Meanwhile, --trace shows your MMU's reads and faults."
            );
    }

    /// <summary>Returns when gdb ends. Each `run` in it plays the scene again, on a fresh machine.</summary>
    /// <param name="program">The MMU, with or without a program in C.</param>
    /// <param name="arguments">For that program.</param>
    /// <param name="scene">What an MMU without one is to do.</param>
    public static Outcome Run(CProgram program, string[] arguments, Scene scene)
    {
        if (program.Executable is not { } executable)
            return new Outcome(Ending.CompileError);

        using var process = new CProcess(executable, StartInfo(executable, arguments), debugged: true);
        using var gdb = new Gdb(program, process);
        while (process.Await(limit: null))
        {
            if (process.Mailbox.Now.Kind == Message.Hello)
                gdb.Play(scene);

            // It is its turn if it was left in the middle, and ours if a new run has begun or this one is done.
            if (process.Mailbox.IsOurTurn && process.Mailbox.Now.Kind != Message.Hello)
                process.Post(Message.Quit);
        }
        return process.ExitCode == 0 ? Outcome.Done : new Outcome(Ending.Exception);
    }

    protected override Func<Outcome> Prepare(TimeSpan? timeout) =>
        () =>
        {
            sim.Mmu = Translate;
            return Outcome.Done;
        };

    private static ProcessStartInfo StartInfo(CExecutable executable, string[] arguments)
    {
        foreach (string name in (string[])["commands.gdb", "view.sh"])
            File.WriteAllText(Path.Join(executable.Folder, name), Bundled.Resource(typeof(Gdb), name));
        string commands = Path.Join(executable.Folder, "commands.gdb");
        return new(Require(), ["-q", "-x", commands, "-ex", "run", "--args", executable.Path, .. arguments])
        {
            Environment = { ["VMSIM_FOLDER"] = executable.Folder, ["VMSIM_PARENT"] = $"{Environment.ProcessId}" },
        };
    }

    private void Play(Scene scene)
    {
        _conversation = new Conversation(_process) { Pauses = _program.HasMain };
        Start(scene.Options, this, timeout: null);
        try
        {
            if (_program.HasMain)
            {
                _program.Serve(_conversation);
                return;
            }
            _conversation.Greet(hasMmu: true);
            scene.Play(this, pauses => _conversation.Pauses = pauses);
        }
        catch (ConversationOverException)
        {
            // gdb has said how it ended.
        }
        catch (VmSimException e)
        {
            Ink.PrintError(e.Message);
        }
    }

    // A scene runs under guard, which would report the end of the conversation as an error.
    private uint Translate(uint address)
    {
        try
        {
            return _conversation.Translate(address);
        }
        catch (ConversationOverException)
        {
            Guard.Throw(new Stop(Ending.Exit));
            throw;
        }
    }

    private void PrintView()
    {
        string request = Path.Join(_process.Executable.Folder, "view");
        if (!File.Exists(request))
            return;
        try
        {
            string[] words = File.ReadAllText(request).Split();
            ulong number = ulong.Parse(words[1], CultureInfo.InvariantCulture);
            if (words[0] == "upt")
                sim.DumpUpt();
            else if (words[0] == "lpt")
                sim.DumpLpt(number);
            else
                sim.Explain(number);
        }
        catch (VmSimException e)
        {
            Ink.PrintError(e.Message);
        }
        File.Delete(request);
    }
}
