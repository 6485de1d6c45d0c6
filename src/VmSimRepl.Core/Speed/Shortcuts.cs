using static VmSimRepl.Core.HostMemory;

namespace VmSimRepl.Core;

/// <summary>
/// Speeds up repeated accesses to a page by skipping work whose result is known. Unlike the TLB, this is no part of the
/// simulated machine, so it must never change a result or a counter.
/// </summary>
//
//  The first access to a page goes through the bus, and its walk is remembered. The second skips the walk, and "opens"
//  the page. Accesses to an open page go straight to its bytes, and are only counted. Four rules keep that exact:
//
//  1. Nothing is remembered while a watcher, a user's MMU or a user's policy needs to see each access.
//  2. A page that holds a table is never remembered. A changed entry of the last level drops the walk to its old frame,
//     and a changed upper entry drops all walks.
//  3. With swapping or a TLB, the order of references matters. So only the page referenced last is open.
//  4. A page is open for writing only if it allows that, and is dirty already.
//
//  The unit is really a host chunk of 4 KiB. A larger page has several shortcuts, and a smaller page has none.
//
internal sealed class Shortcuts
{
    // A remembered real address has the page's rights in its low bits, and this flag if a write needs no walk.
    private const uint MayWrite = (uint)AccessRights.All + 1;

    private const int MostListed = 8192;

    private readonly VmSim _owner;
    private readonly Machine _machine;
    private readonly Geometry _geometry;
    private readonly Counters _counters;
    private readonly Pager? _pager;
    private readonly Tlb? _tlb;
    private readonly bool _lastPageOnly;

    // For each chunk of real memory, the simulated address that is remembered there, plus 1. 0 means none.
    private readonly SparseArray<ulong> _rememberedAt = new();

    // The addresses that have been remembered, up to MostListed of them. A switch forgets just these, which is quick.
    private readonly List<long> _listed = new(MostListed);
    private ulong _lastOpened;
    private long _repeatsReported;
    private bool _retired;

    public Shortcuts(Machine machine, VmSim owner)
    {
        (_owner, _machine, _counters, _pager, _tlb) = (owner, machine, machine.Counters, machine.Pager, machine.Tlb);
        (_geometry, _lastPageOnly) = (machine.Shape.Geometry, _pager is not null || _tlb is not null);
    }

    private bool AreAllowed =>
        !_retired
        && _geometry.OffsetBits >= ChunkBits
        && !_machine.Monitors.IsWatched
        && _machine.UserMmu is null
        && _machine.Options.Policy?.IsBuiltIn != false;

    /// <summary>Closes the open page (rule 3). Call it before any other reference, a fault or a TLB flush.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Leave()
    {
        if (!_lastPageOnly)
            return;
        _owner.ShortcutTable.Close(_lastOpened);
        if (_pager is not { CountsHits: true })
            return;
        _pager.RepeatLastHit(_owner.ShortcutsTaken - _repeatsReported);
        _repeatsReported = _owner.ShortcutsTaken;
    }

    /// <summary>Does the work of <see cref="Bus.Reference"/> quickly, for a page whose walk is remembered.</summary>
    /// <returns>The chunk's bytes; or null, with nothing done, if the access must go by the bus.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[]? Reference(ulong address, int size, bool writes)
    {
        Leave();
        if (_owner.ShortcutTable.Recall(address, size, out uint real) is not { } bytes)
            return null;
        bool writable = (real & MayWrite) != 0;
        if (writes && !writable)
            return null;

        _tlb?.Reference(
            _geometry.PageNumber(address),
            (uint)_geometry.PageStart(real),
            (AccessRights)real & AccessRights.All
        );
        _counters[CounterKind.References]++;
        if (writes)
            _counters[CounterKind.Writes]++;
        else
            _counters[CounterKind.Reads]++;
        writable &= _pager is null || _pager.HitAt(real, writes);
        _owner.ShortcutTable.Open(_lastOpened = address - (address % ChunkSize), writable);
        return bytes;
    }

    public void ReadByBus(ulong address, Span<byte> into)
    {
        long faults = _counters[CounterKind.PageFaults];
        if (_machine.Bus.Read(address, into) is { } real && AreAllowed)
            Remember(address, real, faulted: _counters[CounterKind.PageFaults] != faults);
    }

    public void WriteByBus(ulong address, ReadOnlySpan<byte> bytes)
    {
        if (_machine.Bus.Write(address, bytes) is { } real && AreAllowed)
            Remember(address, real, faulted: false);
    }

    public void ForgetAll()
    {
        if (_listed.Count >= MostListed)
            _owner.ShortcutTable.ForgetAll();
        for (int i = 0; i < _listed.Count && _listed.Count < MostListed; i++)
            _owner.ShortcutTable.Forget((ulong)_listed[i]);
        _listed.Clear();
    }

    /// <summary>Stops using the table, because a reset has replaced this machine.</summary>
    public void Retire()
    {
        _retired = true;
        _owner.ShortcutTable.ForgetAll();
    }

    private void Remember(ulong address, uint real, bool faulted)
    {
        // A stale TLB entry can say something else than the tables do. Such a result is not remembered.
        RealMemory memory = _machine.Memory;
        WalkStep walk = _machine.Tables.Walk(address);
        if (memory.Tables.AreNear(real) || !walk.Allows(AccessRights.Read) || walk.Target != _geometry.PageStart(real))
            return;
        if (_tlb?.Peek(_geometry.PageNumber(address)) is { } held && held.Rights != walk.Rights)
            return;

        // A new page that has only been read may never be used again, and gets no bytes on the host yet.
        if ((faulted ? memory.Host.Find(real) : memory.Host.ChunkOf(real)) is not { } bytes)
            return;

        // The pager can set a dirty bit without a walk.
        ulong dirty = _machine.Shape.Leaf.Dirty;
        bool mayWrite =
            walk.Allows(AccessRights.Write) && ((walk.Entry & dirty) == dirty || _pager?.Holds(real) == true);
        ulong start = address - (address % ChunkSize);
        uint remembered = (real - (real % ChunkSize)) | (uint)walk.Rights | (mayWrite ? MayWrite : 0);
        ForgetWalksTo(real, 1);
        _rememberedAt[real >> ChunkBits] = start + 1;
        if (_listed.Count < MostListed)
            _listed.Add((long)start);
        _owner.ShortcutTable.Remember(start, remembered, bytes);
    }

    public void ForgetWalksTo(uint real, long size)
    {
        for (uint chunk = real >> ChunkBits; _listed.Count > 0 && chunk <= (real + size - 1) >> ChunkBits; chunk++)
        {
            if (_rememberedAt.Get(chunk) is not 0 and ulong start)
            {
                _owner.ShortcutTable.Forget(start);
                _rememberedAt[chunk] = 0;
            }
        }
    }
}
