using System.Diagnostics;

namespace VmSimRepl.Files;

/// <summary>A clean-up that runs exactly once: on Dispose, or at exit if a signal ends the process first.</summary>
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

    /// <summary>
    /// Starts a child, and returns the duty of killing it. withChildren costs a search of all processes.
    /// </summary>
    public static ExitDuty Starting(Process child, bool withChildren = true)
    {
        HoldIfExiting();
        child.Start();
        return new(() => child.Kill(entireProcessTree: withChildren && !child.HasExited));
    }

    /// <summary>
    /// Once the process is exiting, blocks every other thread for good. Otherwise a thread could report a child that
    /// the exit has killed as if the child had crashed.
    /// </summary>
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
                (Action? work, _work) = (_work, null);
                work?.Invoke();
            }
            finally
            {
                lock (Open)
                    Open.Remove(this);
            }
        }
    }

    // The newest duty runs first, as with nested `using` statements.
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
                // Not reported: the terminal may be gone, and the remaining duties must still run.
            }
        }
    }
}
