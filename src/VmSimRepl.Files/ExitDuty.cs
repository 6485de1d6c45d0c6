using System.Diagnostics;

namespace VmSimRepl.Files;

/// <summary>
/// Tidying that is done once: when this is disposed of or, if a signal ends the process before that, on the way out.
/// </summary>
internal sealed class ExitDuty : IDisposable
{
    private static readonly List<ExitDuty> Open = [];
    private static volatile Thread? _exiting;

    private readonly Lock _lock = new();
    private Action? _work;

    static ExitDuty() => AppDomain.CurrentDomain.ProcessExit += (_, _) => DoAll();

    public ExitDuty(Action work)
    {
        _work = work;
        lock (Open)
            Open.Add(this);
    }

    /// <summary>Starts a child process, which ends with the duty.</summary>
    /// <param name="child">The process.</param>
    /// <param name="withChildren">Whether to end its own children too, which takes a search of all processes.</param>
    public static ExitDuty Starting(Process child, bool withChildren = true)
    {
        HoldIfExiting();
        child.Start();
        return new(() => child.Kill(entireProcessTree: withChildren && !child.HasExited));
    }

    /// <summary>Keeps other threads from making a result out of what the exit has torn down.</summary>
    public static void HoldIfExiting()
    {
        if (_exiting is { } exiting && exiting != Thread.CurrentThread)
            Thread.Sleep(Timeout.Infinite);
    }

    public void Dispose()
    {
        HoldIfExiting();
        lock (_lock)
        {
            try
            {
                Interlocked.Exchange(ref _work, null)?.Invoke();
            }
            finally
            {
                lock (Open)
                    Open.Remove(this);
            }
        }
    }

    // The newest first, as nested `using`s would go.
    private static void DoAll()
    {
        _exiting = Thread.CurrentThread;
        ExitDuty[] duties;
        lock (Open)
            duties = [.. Open];
        for (int i = duties.Length - 1; i >= 0; i--)
        {
            try
            {
                duties[i].Dispose();
            }
            catch (Exception e) when (e is InputException || UserFiles.IsFileError(e))
            {
                // The terminal may be gone, the exit code tells of the signal, and the other duties remain.
            }
        }
    }
}
