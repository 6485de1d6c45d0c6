namespace VmSimRepl.Traces;

/// <summary>The limits of trace replay, as docs/traces.md lists them.</summary>
internal static class TraceLimits
{
    public const int LineBytes = 16 << 20;
    public const int DistinctPages = 1 << 25;
    public const int KeptReferences = 250_000_000;
    public const int Results = 1 << 20;
    public const int SeparateRuns = 10_000;
    public const long SweepBytes = 4L << 30;
    public const int StepReferences = 1_000;
    public const int StepFrames = 64;
    public const int StepGrids = 64;
    public const int Exercises = 1_000;
    public const int PlottedWindows = 14;
}
