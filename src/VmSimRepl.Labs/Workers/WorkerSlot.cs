namespace VmSimRepl.Labs;

/// <summary>
/// One worker after another, for one core. Loading the compiler is most of a small hand-in's time, so a worker is kept
/// for as long as the code that it ran can have left no <see cref="Footprint"/>.
/// </summary>
internal sealed class WorkerSlot : IDisposable
{
    private WorkerProcess? _kept;

    /// <param name="work">Gives an order and takes its reports.</param>
    /// <param name="tookAll">
    /// Says of the result whether the order ran to its end, and all its reports were taken.
    /// </param>
    public T Use<T>(Func<WorkerProcess, T> work, Predicate<T> tookAll)
    {
        WorkerProcess worker = Interlocked.Exchange(ref _kept, null) ?? new WorkerProcess(grades: true);
        try
        {
            T result = work(worker);
            _kept = tookAll(result) && worker.IsFitForMore() ? worker : null;
            return result;
        }
        finally
        {
            if (_kept is null)
                worker.Dispose();
        }
    }

    public void Dispose() => _kept?.Dispose();
}
