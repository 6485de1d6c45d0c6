namespace VmSimRepl.Scripting;

/// <summary>How a submission ended.</summary>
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

    /// <summary>Whether it was stopped from outside, at a point that a replay could not find again.</summary>
    public bool WasCutShort => Ending is Ending.TimedOut or Ending.Interrupted;
}
