namespace VmSimRepl.Cli;

/// <summary>The process's exit codes. As in a shell, a signal gives 128 plus its number.</summary>
internal static class ExitCodes
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int TimedOut = 124;
    public const int HungUp = 129;
    public const int Interrupted = 130;
    public const int BrokenPipe = 141;
    public const int Terminated = 143;

    public static int Of(Outcome outcome) =>
        outcome.Ending switch
        {
            Ending.Done => Done,
            Ending.Exit => outcome.RequestedCode,
            Ending.TimedOut => TimedOut,
            Ending.Interrupted => Interrupted,
            _ => Failed,
        };

    public static int Of(Verdict verdict) =>
        verdict switch
        {
            Verdict.Passed => Done,
            Verdict.TimedOut => TimedOut,
            _ => Failed,
        };
}
