namespace VmSimRepl.Mmus;

/// <summary>A student's mmu.c, compiled in a temporary folder and run in a child process against our machine.</summary>
internal sealed class NativeMmu(string path, SourceReader sources, Action<ReadOnlySpan<char>> aside) : MmuFile
{
    private DirectoryInfo? _folder;
    private (List<SourceFile> Files, string? Program)? _built;
    private MmuProcess? _process;

    /// <summary>
    /// Ends the child, once all that it printed has been passed on. The next translation starts another.
    /// </summary>
    public void EndProcess() => Interlocked.Exchange(ref _process, null)?.Dispose();

    public override void Dispose()
    {
        EndProcess();
        DeleteFolder();
        base.Dispose();
    }

    protected override Func<Outcome> Prepare(TimeSpan? timeout)
    {
        EndProcess();
        string? program = Build();
        return () => Install(program);
    }

    private Outcome Install(string? program)
    {
        if (program is null)
        {
            Ink.PrintError($"{Path.GetFileName(path)} does not compile, or lacks mmu_init or mmu_translate.");
            return new Outcome(Ending.CompileError);
        }
        sim.Mmu = address => Translate(program, address);
        return Outcome.Done;
    }

    // Again only after an edit, which lets :reset pick one up.
    private string? Build()
    {
        List<SourceFile> files = CSources.Of(path, sources);
        if (_built is var (builtFrom, built) && builtFrom.SequenceEqual(files))
            return built;

        if (_folder is null)
            AppDomain.CurrentDomain.ProcessExit += (_, _) => DeleteFolder();
        _folder ??= Directory.CreateTempSubdirectory("vmsim-");
        var (program, messages) = CCompiler.Build(files, _folder.FullName);
        aside(messages);
        _built = (files, program);
        return program;
    }

    private uint Translate(string program, uint address)
    {
        // A new machine calls mmu_init again, on code whose static variables are fresh.
        if (_process is { IsOutdated: true })
            EndProcess();
        bool finished = false;
        try
        {
            uint real = (_process ??= new MmuProcess(program, sim, aside)).Translate(address);
            finished = true;
            return real;
        }
        finally
        {
            if (!finished)
                EndProcess();
        }
    }

    private void DeleteFolder()
    {
        if (Directory.Exists(_folder?.FullName))
            _folder.Delete(recursive: true);
    }
}
