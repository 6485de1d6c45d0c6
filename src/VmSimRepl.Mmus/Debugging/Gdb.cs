using System.Diagnostics;

namespace VmSimRepl.Mmus;

/// <summary>Runs a C MMU under gdb. gdb takes over the terminal, and this process stays the MMU's machine.</summary>
internal static class Gdb
{
    public static string Require()
    {
        Tools.RequireUnix();
        return Tools.Find("gdb")
            ?? throw new InputException(
                "Debugging C needs gdb, and there is none on the PATH. Install it (Debian, Ubuntu or WSL: sudo apt "
                    + "install gdb). Meanwhile, --trace shows your MMU's reads and faults."
            );
    }

    /// <summary>
    /// Returns when gdb ends. Each `run` in gdb starts on a fresh machine, and runs the executable's test program, or
    /// the scenario if there is no program.
    /// </summary>
    public static Outcome Run(CExecutable executable, string[] arguments, Scenario scenario)
    {
        using var process = new CProcess(executable, StartInfo(executable, arguments), debugged: true)
        {
            PrintPending = () => PrintView(executable),
        };
        while (process.Await(limit: null))
        {
            // The C code sends Hello each time that gdb starts it.
            if (process.Mailbox.Header.Kind == Message.Hello)
                Play(process, scenario);

            // C code that still waits for an answer after the run is over is told to exit. A Hello is left alone: the
            // student has typed `run` again, and the next pass of this loop serves that run.
            if (process.Mailbox.IsOurTurn && process.Mailbox.Header.Kind != Message.Hello)
                process.Post(Message.Quit);
        }
        return process.ExitCode == 0 ? Outcome.Done : new Outcome(Ending.Exception);
    }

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

    private static void Play(CProcess process, Scenario scenario)
    {
        var conversation = new Conversation(process) { Pauses = process.Executable.HasProgram };
        MmuFile.Start(scenario.Options, mmu: null, timeout: null);
        try
        {
            if (process.Executable.HasProgram)
                conversation.Host(conversation.RunProgram);
            else
                conversation.Host(() => scenario.Play(pauses => conversation.Pauses = pauses));
        }
        catch (StopException)
        {
            // The C code has ended or was started again, and gdb has already told the student.
        }
    }

    // Answers upt, lpt and explain. view.sh leaves a request such as "lpt 3" in a file, and waits until the file goes.
    private static void PrintView(CExecutable executable)
    {
        string request = Path.Join(executable.Folder, "view");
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
