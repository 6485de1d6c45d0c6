namespace VmSimRepl.Core;

/// <summary>
/// Lets other code watch a machine's events, and stop the machine safely. The monitors stay the same after a reset.
/// </summary>
internal sealed class Monitors
{
    private List<MachineEvent>? _held;
    private volatile bool _updating;

    public Action<MachineEvent>? Watchers { get; set; }

    /// <summary>
    /// Called before each page of a long access, where the machine is consistent. It may throw to stop the access.
    /// </summary>
    public Action? Checkpoint { get; set; }

    public bool IsWatched => Watchers is not null;

    /// <summary>True in the middle of an update, when the machine's thread must not be stopped.</summary>
    public bool IsUpdating => _updating;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Report(EventKind kind, uint address, uint value = 0, int number = 0)
    {
        if (IsWatched)
            Send(kind, address, value, number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Report(Walk walk)
    {
        if (!IsWatched)
            return;
        Send(EventKind.UpperEntryRead, walk.UpperEntryAddress, walk.UpperEntry, walk.UpperIndex);
        if (walk.ReachedLowerTable)
            Send(EventKind.LowerEntryRead, walk.LowerEntryAddress, walk.LowerEntry, walk.LowerIndex);
    }

    /// <summary>
    /// Marks the machine as half-updated until the result is disposed of. Events wait until then, since a watcher may
    /// throw.
    /// </summary>
    public Update Updating()
    {
        _held?.Clear();
        _updating = true;
        return new Update(this);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Send(EventKind kind, uint address, uint value, int number)
    {
        var happened = new MachineEvent(kind, address, value, number);
        if (_updating)
            (_held ??= []).Add(happened);
        else
            Watchers?.Invoke(happened);
    }

    public readonly struct Update(Monitors monitors) : IDisposable
    {
        public void Dispose()
        {
            monitors._updating = false;
            if (monitors.Watchers is { } watchers)
                monitors._held?.ForEach(watchers);
        }
    }
}
