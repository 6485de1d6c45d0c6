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
    public void Report(EventKind kind, ulong address, ulong value = 0, int number = 0, int pid = 0)
    {
        if (IsWatched)
            Send(new(kind, address, value, number) { Pid = pid });
    }

    public void ReportRefusal(Machine machine, ulong address, AccessRights needs)
    {
        if (IsWatched)
            Send(new(EventKind.Refused, address) { Reason = Refusal.Of(machine, address, needs) });
    }

    /// <summary>Reports each entry that a walk for the address reads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ReportWalk(PageTables tables, ulong address)
    {
        if (IsWatched)
            SendWalk(tables, address);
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
    private void SendWalk(PageTables tables, ulong address)
    {
        for (WalkStep step = PageTables.Above(tables.Root); step.Kind == EntryKind.Table;)
        {
            step = tables.Follow(step, address);
            Send(new(EventKind.EntryRead, step.EntryAddress, step.Entry, tables.IndexOf(step)) { Level = step.Level });
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Send(MachineEvent happened)
    {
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
