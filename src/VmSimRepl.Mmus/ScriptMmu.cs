namespace VmSimRepl.Mmus;

/// <summary>A script that sets <c>sim.Mmu</c>. Its names stay its own.</summary>
internal sealed class ScriptMmu(string path, SourceReader sources) : MmuFile
{
    protected override Func<Outcome> Prepare(TimeSpan? timeout)
    {
        SourceFile source = sources.Read(path);
        return () => Install(source, timeout);
    }

    private Outcome Install(SourceFile source, TimeSpan? timeout)
    {
        Outcome outcome = new Evaluator(timeout, bareFileNames: true, sources).RunAlone(source);
        if (outcome.Ending == Ending.Exit)
            Ink.PrintError($"{Path.GetFileName(path)} called Environment.Exit.");
        else if (outcome.Succeeded && sim.Mmu is null)
            Ink.PrintError($"{Path.GetFileName(path)} installs no MMU. End it with: sim.Mmu = Translate;");
        else
            return outcome;
        return new Outcome(Ending.Exception);
    }
}
