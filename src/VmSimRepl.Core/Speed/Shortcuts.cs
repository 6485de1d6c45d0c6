using System.Runtime.CompilerServices;
using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>
/// Spares an access the work whose result is known. Unlike the TLB this is no part of the simulated machine, and must
/// never show.
/// </summary>
//
//  A page's walk is remembered once the bus has made it. The next access skips the walk, and opens the page. Accesses
//  to an open page skip everything, and are only counted. These rules keep that exact:
//
//  1. Nothing is remembered while a watcher, a user's MMU or a user's policy needs to see each access.
//  2. No remembered walk leads to a table. One is forgotten when an entry that leads to its frame changes, and all
//     are when a UPT entry does.
//  3. With swapping or a TLB the order of references matters. So only the page referenced last is open, and only to an
//     access whose bits are set already. A policy that counts hits is told of the repeats before anything else happens.
//
internal sealed class Shortcuts
{
    private readonly VmSim _owner;
    private readonly Machine _machine;
    private readonly Counters _counters;
    private readonly Pager? _pager;
    private readonly Tlb? _tlb;
    private readonly bool _lastPageOnly;

    // By real page number, the one simulated page that may be remembered there, plus 1; or 0.
    private uint[] _pageAt = [];
    private uint _lastPage;
    private long _told;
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

    /// <summary>
    /// Comes before every reference, fault or flush of the TLB that does not go through an open page.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Leave()
    {
        if (!_lastPageOnly)
            return;
        _owner.ShortcutTable.Close(_lastPage);
        if (_pager is not { CountsHits: true })
            return;
        _pager.RepeatLastHit(_owner.ShortcutsTaken - _told);
        _told = _owner.ShortcutsTaken;
    }

    /// <summary><see cref="Bus.Reference"/> for a value in a page whose walk is remembered.</summary>
    /// <returns>The page's bytes; or null, with nothing done, if the access must go by the bus.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[]? Reference(uint address, int size, bool writes)
    {
        Leave();
        if (_owner.ShortcutTable.Recall(address, size, out uint frame) is not { } bytes)
            return null;

        if (_tlb is { } tlb)
        {
            if (tlb.TryLookUp(PageNumber(address), out _))
            {
                _counters.TlbHits++;
            }
            else
            {
                _counters.TlbMisses++;
                tlb.Add(PageNumber(address), frame);
            }
        }
        _counters.References++;
        if (writes)
            _counters.Writes++;
        else
            _counters.Reads++;
        bool writable = _pager is null || _pager.HitAt(frame, writes);
        _owner.ShortcutTable.Open(_lastPage = PageStart(address), writable);
        return bytes;
    }

    public void ReadByBus(uint address, Span<byte> into)
    {
        long faults = _counters.PageFaults;
        if (_machine.Bus.Read(address, into) is { } real && AreAllowed)
            Remember(address, real, faulted: _counters.PageFaults != faults);
    }

    public void WriteByBus(uint address, ReadOnlySpan<byte> bytes)
    {
        if (_machine.Bus.Write(address, bytes) is { } real && AreAllowed)
            Remember(address, real, faulted: false);
    }

    public void ForgetAll() => _owner.ShortcutTable.ForgetAll();

    /// <summary>Hands the table on to the next machine.</summary>
    public void Retire()
    {
        _retired = true;
        ForgetAll();
    }

    private void Remember(uint address, uint real, bool faulted)
    {
        // The tables may say something else by now, or the TLB may be stale.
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
