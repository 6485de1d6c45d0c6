namespace VmSimRepl.Grading;

/// <summary>Work for a grading worker: either steps to run, or an MMU to check.</summary>
internal sealed record GradingOrder(ReplayOrder? Replay = null, CheckOrder? Check = null)
{
    private const long MostKeptBytes = 512 << 20;

    /// <summary>The worker's side. After each order it answers whether it is fit to take another.</summary>
    public static void Serve()
    {
        Footprint.Watch();
        Supervisor.StartClock = thread => new FairClock(thread).Read;
        Worker.Serve<GradingOrder>((order, answer) =>
        {
            order.Replay?.Run(answer);
            order.Check?.Run(answer);

            // Windows cannot remove the scratch folder while it is the current one.
            Environment.CurrentDirectory = AppContext.BaseDirectory;
            answer(Footprint.IsClean && GC.GetTotalMemory(forceFullCollection: false) < MostKeptBytes);
        });
    }

    /// <summary>How long the parent waits for each answer.</summary>
    public TimeSpan LongestWait() =>
        (Replay?.Timeout * FairClock.MostSlowdown) + (4 * WorkerProcess.Patience) ?? 10 * WorkerProcess.Patience;
}
