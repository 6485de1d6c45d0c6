namespace VmSimRepl.Scripting;

/// <summary>Why running code must end now.</summary>
/// <param name="Ending">The kind of reason.</param>
/// <param name="Message">The reason, for the user.</param>
/// <param name="Place">The function that was recursing.</param>
/// <param name="ExitCode">What the code passed to Environment.Exit.</param>
internal sealed record Stop(Ending Ending, string Message = "", Place? Place = null, int ExitCode = 0);

/// <summary>Unwinds the code of a stopped run, whose catch clauses do not see it.</summary>
internal sealed class StopException(Stop stop) : Exception(stop.Message), IHinted
{
    // It is reported as an exception only when another run meets it.
    public string Hint => "That happened earlier, in a task or Lazy that this code uses. Make a new one.";
}

/// <summary>One run of the user's code, which every thread and task that the code starts belongs to.</summary>
internal sealed class GuardedRun(ErrorReport errors)
{
    private static readonly AsyncLocal<GuardedRun?> Ambient = new();

    private Stop? _stop;
    private volatile bool _finished;

    public static GuardedRun? Current
    {
        get => Ambient.Value;
        set => Ambient.Value = value;
    }

    public Stop? Stop => Volatile.Read(ref _stop);

    public ErrorReport Errors => errors;

    /// <summary>Whether its submission has returned, though threads that it started may live on.</summary>
    public bool Finished
    {
        get => _finished;
        set => _finished = value;
    }

    /// <summary>The first reason stands.</summary>
    public void RequestStop(Stop stop)
    {
        Interlocked.CompareExchange(ref _stop, stop, null);
        Guard.Alarm = true;
    }
}
