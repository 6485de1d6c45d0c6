using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>
/// Speeds up repeated accesses to a page by skipping work whose result is known. Unlike the TLB, this is no part of the
/// simulated machine, so it must never change a result or a counter.
/// </summary>
//
//  The first access to a page goes through the bus, and its walk is remembered. The second skips the walk, and "opens"
//  the page. Accesses to an open page go straight to its bytes, and are only counted. Three rules keep that exact:
//
//  1. Nothing is remembered while a watcher, a user's MMU or a user's policy needs to see each access.
//  2. A page that holds a table is never remembered. A changed LPT entry drops the walk to its old frame, and a changed
//     UPT entry drops all walks.
//  3. With swapping or a TLB, the order of references matters. So only the page referenced last is open, and it is open
//     for writing only once it is dirty.
//
internal sealed class Shortcuts
{
    private readonly VmSim _owner;
    private readonly Machine _machine;
    private readonly Counters _counters;
    private readonly Pager? _pager;
    private readonly Tlb? _tlb;
    private readonly bool _lastPageOnly;

    // For each real page, the address of the simulated page that is remembered there, plus 1. 0 means none.
    private uint[] _pageAt = [];
    private uint _lastPage;
    private long _repeatsReported;
    private bool _retired;

    public Shortcuts(Machine machine, VmSim owner)
    {
        (_owner, _machine, _counters, _pager, _tlb) = (owner, machine, machine.Counters, machine.Pager, machine.Tlb);
        _lastPageOnly = _pager is not null || _tlb is not null;
        machine.Memory.EntryChanged += FollowEntry;
    }

    private bool AreAllowed =>
        !_retired
        && !_machine.Monitors.IsWatched
        && _machine.UserMmu is null
        && _machine.Options.Policy?.IsBuiltIn != false;

    /// <summary>Closes the open page (rule 3). Call it before any other reference, a fault or a TLB flush.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Leave()
    {
        if (!_lastPageOnly)
            return;
        _owner.ShortcutTable.Close(_lastPage);
        if (_pager is not { CountsHits: true })
            return;
        _pager.RepeatLastHit(_owner.ShortcutsTaken - _repeatsReported);
        _repeatsReported = _owner.ShortcutsTaken;
    }

    /// <summary>Does the work of <see cref="Bus.Reference"/> quickly, for a page whose walk is remembered.</summary>
    /// <returns>The page's bytes; or null, with nothing done, if the access must go by the bus.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[]? Reference(uint address, int size, bool writes)
    {
        Leave();
        if (_owner.ShortcutTable.Recall(address, size, out uint frame) is not { } bytes)
            return null;

        _tlb?.Reference(PageNumber(address), frame);
        _counters[CounterKind.References]++;
        if (writes)
            _counters[CounterKind.Writes]++;
        else
            _counters[CounterKind.Reads]++;
        bool writable = _pager is null || _pager.HitAt(frame, writes);
        _owner.ShortcutTable.Open(_lastPage = PageStart(address), writable);
        return bytes;
    }

    public void ReadByBus(uint address, Span<byte> into)
    {
        long faults = _counters[CounterKind.PageFaults];
        if (_machine.Bus.Read(address, into) is { } real && AreAllowed)
            Remember(address, real, faulted: _counters[CounterKind.PageFaults] != faults);
    }

    public void WriteByBus(uint address, ReadOnlySpan<byte> bytes)
    {
        if (_machine.Bus.Write(address, bytes) is { } real && AreAllowed)
            Remember(address, real, faulted: false);
    }

    public void ForgetAll() => _owner.ShortcutTable.ForgetAll();

    /// <summary>Stops using the table, because a reset has replaced this machine.</summary>
    public void Retire()
    {
        _retired = true;
        ForgetAll();
    }

    private void Remember(uint address, uint real, bool faulted)
    {
        // A stale TLB entry can lead to another frame than the tables do. Such a result is not remembered.
        RealMemory memory = _machine.Memory;
        if (memory.IsInTable(real) || _machine.Tables.Walk(address).RealAddress != real)
            return;

        // A new page that has only been read may never be used again, and gets no bytes on the host yet.
        if ((faulted ? memory.Host.Find(real) : memory.Host.PageOf(real)) is not { } bytes)
            return;
        if (PageNumber(real) >= _pageAt.Length)
            Array.Resize(ref _pageAt, 2 * ((int)PageNumber(real) + 1));
        ForgetWalkTo(real);
        _pageAt[PageNumber(real)] = PageStart(address) + 1;
        _owner.ShortcutTable.Remember(PageStart(address), PageStart(real), bytes);
    }

    private void FollowEntry(uint entryAddress, uint before, uint after)
    {
        if (PageStart(entryAddress) != _machine.Layout.UpperTable)
            ForgetWalkTo(before);
        else if (before != 0)
            ForgetAll();
        else
            ForgetWalkTo(after);
    }

    private void ForgetWalkTo(uint real)
    {
        uint[] pageAt = _pageAt;
        if (PageNumber(real) >= pageAt.Length || pageAt[PageNumber(real)] == 0)
            return;
        _owner.ShortcutTable.Forget(pageAt[PageNumber(real)]);
        pageAt[PageNumber(real)] = 0;
    }
}
