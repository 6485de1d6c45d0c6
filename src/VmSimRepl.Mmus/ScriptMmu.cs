namespace VmSimRepl.Mmus;

/// <summary>A script that sets <c>sim.Mmu</c>. Other scripts cannot see the names that it declares.</summary>
internal sealed class ScriptMmu(string path, SourceReader sources, bool tracksLines) : MmuFile
{
    private (string Path, int Line) _here = ("", 0);

    public override Func<SourceLine?> Here
    {
        get
        {
            var (file, line) = _here;
            return () => line == 0 ? null : SourceLine.Of(sources.Read(file), line);
        }
    }

    public override void Dispose() => Stepping.Reached -= Note;

    protected override Func<Outcome> Prepare(TimeSpan? timeout)
    {
        SourceFile source = sources.Read(path);
        Stepping.Reached -= Note;
        Stepping.Reached += Note;
        return () => Install(source, timeout);
    }

    private void Note(string file, int line) => _here = (file, line);

    private Outcome Install(SourceFile source, TimeSpan? timeout)
    {
        var evaluator = new Evaluator(timeout, bareFileNames: true, sources) { Stepped = tracksLines };
        Outcome outcome = evaluator.RunAlone(source);
        if (outcome.Ending == Ending.Exit)
            Ink.PrintError($"{Path.GetFileName(path)} called Environment.Exit.");
        else if (outcome.Succeeded && sim.Mmu is null)
            Ink.PrintError($"{Path.GetFileName(path)} installs no MMU. End it with: sim.Mmu = Translate;");
        else
            return outcome;
        return new Outcome(Ending.Exception);
    }
}
