namespace VmSimRepl.Grading;

/// <summary>
/// Holds the worker process of one grading thread. Loading the compiler is most of a small hand-in's time, so the next
/// hand-in gets the same worker if its <see cref="Footprint"/> is clean.
/// </summary>
internal sealed class WorkerSlot : IDisposable
{
    private WorkerProcess? _kept;

    /// <param name="follow">Takes the worker's answers, and returns whether it took them all.</param>
    public void Use(GradingOrder order, Predicate<WorkerProcess> follow)
    {
        WorkerProcess worker = _kept ?? new WorkerProcess(WorkerJob.Grade);
        _kept = null;
        try
        {
            worker.Send(order, order.LongestWait());
            bool isFitForMore = follow(worker) && worker.Next(missing: _ => false);
            _kept = isFitForMore ? worker : null;
        }
        finally
        {
            if (_kept is null)
                worker.Dispose();
        }
    }

    public void Dispose() => _kept?.Dispose();
}
