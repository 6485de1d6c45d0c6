namespace VmSimRepl.Scripting;

/// <summary>Carries Ctrl+C from the signal handler to the submission that is compiling or running.</summary>
internal static class Interrupts
{
    private static volatile CancellationTokenSource? _listener;

    /// <returns>False if nothing is running.</returns>
    public static bool Request()
    {
        CancellationTokenSource? listener = _listener;
        listener?.Cancel();
        return listener is not null;
    }

    public static Scope Listen() => new(_listener, _listener = new CancellationTokenSource());

    public readonly struct Scope(CancellationTokenSource? outer, CancellationTokenSource own) : IDisposable
    {
        public CancellationToken Token => own.Token;

        // The source holds no handle, and disposing it could race with a signal.
        public void Dispose() => _listener = outer;
    }
}
