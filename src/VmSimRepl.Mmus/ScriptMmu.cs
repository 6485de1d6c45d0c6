namespace VmSimRepl.Mmus;

/// <summary>A script that sets <c>sim.Mmu</c>. Other scripts cannot see the names that it declares.</summary>
internal sealed class ScriptMmu(string path, SourceReader sources, bool tracksLines) : MmuFile
{
    // The functions that are running, innermost first. It is null when no line has been reached.
    private Call? _here;

    public override Func<SourceLine?> Here
    {
        get
        {
            Call? here = _here;
            return () => LineOf(here)?.CalledFrom(LineOf(here?.Caller));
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

    private SourceLine? LineOf(Call? call) => call is null ? null : SourceLine.Of(sources.Read(call.File), call.Line);

    // A line in a function that is already running means that its callees have returned. Any other line is in a callee.
    private void Note(string file, int line, string function)
    {
        Call? same = _here;
        while (same is not null && same.Function != function)
            same = same.Caller;
        _here = new Call(file, line, function, same is null ? _here : same.Caller);
    }

    private Outcome Install(SourceFile source, TimeSpan? timeout)
    {
        var evaluator = new Evaluator(timeout, bareFileNames: true, sources) { Stepped = tracksLines };
        Outcome outcome = evaluator.RunAlone(source);
        _here = null;
        if (outcome.Ending == Ending.Exit)
            Ink.PrintError($"{Path.GetFileName(path)} called Environment.Exit.");
        else if (outcome.Succeeded && sim.Mmu is null)
            Ink.PrintError($"{Path.GetFileName(path)} installs no MMU. End it with: sim.Mmu = Translate;");
        else
            return outcome;
        return new Outcome(Ending.Exception);
    }

    private sealed record Call(string File, int Line, string Function, Call? Caller);
}
