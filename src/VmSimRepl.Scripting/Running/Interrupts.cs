namespace VmSimRepl.Scripting;

/// <summary>Carries a signal, such as Ctrl+C, to the submission that is compiling or running.</summary>
internal static class Interrupts
{
    private static volatile CancellationTokenSource? _listener;
    private static volatile Stop? _final;

    public static Stop Reason => _final ?? new(Ending.Interrupted, "Stopped by Ctrl+C.");

    /// <returns>False if nothing is running.</returns>
    public static bool Request()
    {
        CancellationTokenSource? listener = _listener;
        listener?.Cancel();
        return listener is not null;
    }

    /// <summary>For a process that is ending: stops the submission, waits briefly, and lets no other start.</summary>
    public static void StopForGood(string reason)
    {
        _final = new(Ending.Interrupted, reason);
        SpinWait.SpinUntil(() => !Request(), TimeSpan.FromSeconds(1.5));
    }

    public static Scope Listen()
    {
        if (_final is not null && _listener is null)
            Thread.Sleep(Timeout.Infinite);
        return new(_listener, _listener = new CancellationTokenSource());
    }

    public readonly struct Scope(CancellationTokenSource? outer, CancellationTokenSource own) : IDisposable
    {
        public CancellationToken Token => own.Token;

        // The token source is not disposed of: it holds no handle, and a signal may still be cancelling it.
        public void Dispose() => _listener = outer;
    }
}
