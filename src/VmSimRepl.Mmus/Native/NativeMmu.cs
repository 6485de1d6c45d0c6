using System.Diagnostics;

namespace VmSimRepl.Mmus;

/// <summary>A student's mmu.c, compiled in a temporary folder and run in a child process against our machine.</summary>
internal sealed class NativeMmu(string path, SourceReader sources, Action<ReadOnlySpan<char>> aside) : MmuFile
{
    private (List<SourceFile> Files, CCompiler Compiler, CExecutable? Executable)? _built;
    private Running? _running;
    private Conversation? _latest;

    public override bool TakesWriting => CSources.TakesWriting(_built?.Files ?? []);

    public override Func<SourceLine?> Here => _latest?.Here ?? (() => null);

    /// <summary>
    /// Ends the child, once all that it printed has been passed on. The next translation starts another.
    /// </summary>
    public override void Rest()
    {
        if (Interlocked.Exchange(ref _running, null) is not { } running)
            return;
        running.Process.Dispose();
        running.Output.Dispose();
    }

    public override void Dispose()
    {
        Rest();
        _built?.Compiler.Dispose();
        base.Dispose();
    }

    /// <summary>Says that there is no executable, after the compiler has said why.</summary>
    public static Outcome DoesNotCompile(string path)
    {
        Ink.PrintError($"{Path.GetFileName(path)} does not compile, or lacks mmu_init or mmu_translate.");
        return new Outcome(Ending.CompileError);
    }

    protected override Func<Outcome> Prepare(TimeSpan? timeout)
    {
        Rest();
        CExecutable? executable = Build();
        return () =>
        {
            if (executable is null)
                return DoesNotCompile(path);
            sim.Mmu = address => Translate(executable, address);
            return Outcome.Done;
        };
    }

    // Again only after an edit, which lets :reset pick one up.
    private CExecutable? Build()
    {
        List<SourceFile> files = CSources.Of(path, sources);
        if (_built is { } built && built.Files.SequenceEqual(files))
            return built.Executable;

        var compiler = new CCompiler();
        CExecutable? executable = compiler.Build(files, program: [], markReturns: NamesLines);
        aside(compiler.Messages);
        _built?.Compiler.Dispose();
        _built = (files, compiler, executable);
        return executable;
    }

    private uint Translate(CExecutable executable, uint address)
    {
        // A new machine calls mmu_init again, on code whose static variables are fresh.
        if (_running?.Generation != sim.Generation)
            Rest();
        bool finished = false;
        try
        {
            Running running = _running ?? Start(executable);
            running.Output.StartTranslation();
            uint real = running.Conversation.Translate(address);
            finished = true;
            return real;
        }
        finally
        {
            if (!finished)
                Rest();
        }
    }

    private Running Start(CExecutable executable)
    {
        var output = new MmuOutput(Path.Join(executable.Folder, "output"), aside);
        var start = new ProcessStartInfo(executable.Path) { RedirectStandardInput = true };
        start.Environment["VMSIM_OUTPUT"] = output.Path;
        var process = new CProcess(executable, start) { Attend = output.PassOn };
        var running = _running = new Running(process, _latest = new Conversation(process), output, sim.Generation);
        running.Conversation.Greet(hasMmu: true);
        return running;
    }

    private sealed record Running(CProcess Process, Conversation Conversation, MmuOutput Output, int Generation);
}
