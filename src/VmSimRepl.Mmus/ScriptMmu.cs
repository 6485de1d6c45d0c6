namespace VmSimRepl.Mmus;

/// <summary>A script that sets <c>sim.Mmu</c>. Its names stay its own.</summary>
internal sealed class ScriptMmu(string path, SourceReader sources) : MmuFile
{
    private (string Path, int Line) _here = ("", 0);

    public override Func<SourceLine?> Here
    {
        get
        {
            var (file, line) = _here;
            return () => line == 0 ? null : LineAt(file, line);
        }
    }

    public SourceLine? LineAt(string file, int line) => SourceLine.Of(sources.Read(file), line);

    public override void Dispose()
    {
        Stepping.Reached -= Note;
        base.Dispose();
    }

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
        Outcome outcome = new Evaluator(timeout, bareFileNames: true, sources) { Stepped = NamesLines }.RunAlone(
            source
        );
        if (outcome.Ending == Ending.Exit)
            Ink.PrintError($"{Path.GetFileName(path)} called Environment.Exit.");
        else if (outcome.Succeeded && sim.Mmu is null)
            Ink.PrintError($"{Path.GetFileName(path)} installs no MMU. End it with: sim.Mmu = Translate;");
        else
            return outcome;
        return new Outcome(Ending.Exception);
    }
}
