namespace VmSimRepl.Scripting;

internal enum Ending
{
    Done,
    CompileError,
    Exception,
    Recursion,
    Exit,
    TimedOut,
    Interrupted,
}

/// <summary>How a submission ended, and for <see cref="Ending.Exit"/> the code that it asked for.</summary>
internal sealed record Outcome(Ending Ending, int RequestedCode = 0)
{
    public static Outcome Done { get; } = new(Ending.Done);

    public bool Succeeded => Ending == Ending.Done;

    /// <summary>Whether the code was stopped from outside. A replay could not stop at the same point.</summary>
    public bool WasCutShort => Ending is Ending.TimedOut or Ending.Interrupted;
}
