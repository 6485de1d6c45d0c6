namespace VmSimRepl.Core;

/// <summary>
/// A machine whose simulated addresses are mapped to one block of real memory through page tables, with pages made on a
/// fault. By default it is the lab's, with 32 bits and two levels. Use it from one thread at a time.
/// </summary>
public sealed partial class VmSim
{
    private readonly Monitors _monitors = new();
    private Machine _machine;

    // These fields lie in this object so that a fast access needs no further pointer. See Shortcuts.
    internal ShortcutTable ShortcutTable;
    private long _shortcutReads;
    private long _shortcutWrites;

    /// <summary>Makes a machine with no page mapped.</summary>
    /// <param name="options">Its settings; by default 128 MiB of real memory, no swapping and no TLB.</param>
    public VmSim(VmSimOptions? options = null) =>
        _machine = new Machine(options ?? new VmSimOptions(), _monitors, this);

    /// <summary>The settings that the machine was made or last reset with.</summary>
    public VmSimOptions Options => _machine.Options;

    /// <summary>The real address of the upper page table (UPT), or of any other machine's top table.</summary>
    public uint UpperTable => _machine.Tables.Root;

    /// <summary>
    /// The function that translates every access; null for the built-in MMU. To use your own, write a function <c>uint
    /// Translate(uint address)</c>, and then <c>sim.Mmu = Translate;</c> Setting it flushes the TLB.
    /// </summary>
    public Func<uint, uint>? Mmu
    {
        get => _machine.UserMmu?.Function;
        set
        {
            if (value is not null)
                UserMmu.RequireNarrow(Geometry);
            _machine.UserMmu = value is null ? null : new UserMmu(value);
            _machine.Shortcuts.ForgetAll();
            FlushTlb();
        }
    }

    /// <summary>The counters as they are now: reads, writes, faults, tables, evictions and TLB hits.</summary>
    public VmSimStats Stats
    {
        get
        {
            // An access that takes a shortcut is counted only here. It is a reference, and a hit if there is a TLB.
            CounterValues values = _machine.Counters.Copy();
            values[(int)CounterKind.Reads] += _shortcutReads;
            values[(int)CounterKind.Writes] += _shortcutWrites;
            values[(int)CounterKind.References] += ShortcutsTaken;
            values[(int)CounterKind.TlbHits] = _machine.Tlb?.Hits + ShortcutsTaken ?? 0;
            values[(int)CounterKind.TlbMisses] = _machine.Tlb?.Misses ?? 0;
            return new VmSimStats(values, Geometry.Levels);
        }
    }

    /// <summary>The number of resets, by which a view can tell that what it remembers is out of date.</summary>
    internal int Generation { get; private set; }

    /// <summary>Whether the reference that a user's MMU is translating is a write.</summary>
    internal bool IsWriting => _machine.UserMmu?.Needs.Has(AccessRights.Write) == true;

    internal bool IsInUsersMmu => _machine.UserMmu is { IsTranslating: true };

    internal bool IsWatched => _monitors.IsWatched;

    /// <summary>The number of accesses that went straight to an open page. See <see cref="Shortcuts"/>.</summary>
    internal long ShortcutsTaken => _shortcutReads + _shortcutWrites;

    /// <inheritdoc cref="Monitors.Checkpoint"/>
    internal Action? Checkpoint
    {
        set => _monitors.Checkpoint = value;
    }

    /// <inheritdoc cref="Monitors.IsUpdating"/>
    internal bool IsUpdating => _monitors.IsUpdating;

    /// <summary>
    /// The real address of a simulated one. It faults the page in if need be, and counts as a reference to it.
    /// </summary>
    /// <param name="address">A simulated address.</param>
    public uint Translate(Address address) => PlainPath().Bus.Reference(address.Wide, AccessRights.Read);

    /// <summary>
    /// The fault handler: gives a page a frame, and any table that it lacks. On a mapped page it does nothing.
    /// </summary>
    /// <param name="address">Any simulated address in the page.</param>
    public void MapFault(Address address)
    {
        _machine.UserMmu?.CountFault(address.Wide);
        PlainPath().Faults.Raise(Shape.Require(address.Wide));
    }

    /// <summary>
    /// Reserves simulated addresses on the heap and returns the first, a multiple of 8. It maps no page.
    /// </summary>
    /// <param name="size">The number of bytes.</param>
    public uint Alloc(ByteCount size) => _machine.Heap.Alloc(size);

    /// <summary>Returns a block to the heap. Its pages stay mapped, and its bytes stay as they are.</summary>
    /// <param name="address">What <see cref="Alloc"/> returned. Anything else, or a second free, is an error.</param>
    public void Free(Address address) => _machine.Heap.Free(address.Value);

    /// <summary>Empties the TLB, as an operating system must after it edits an entry.</summary>
    public void FlushTlb() => PlainPath().Tlb?.Flush();

    /// <summary>
    /// Starts again with empty memory, tables, heap and counters. <see cref="Mmu"/> and tracing stay as they are.
    /// </summary>
    /// <param name="options">Other settings; by default the current ones.</param>
    public void Reset(VmSimOptions? options = null)
    {
        var fresh = new Machine(options ?? Options, _monitors, this) { UserMmu = _machine.UserMmu };
        if (fresh.UserMmu is not null)
            UserMmu.RequireNarrow(fresh.Shape.Geometry);
        _machine.Shortcuts.Retire();
        _machine = fresh;
        Generation++;
        _shortcutReads = _shortcutWrites = 0;
    }

    /// <summary>
    /// Sends each step of each translation to <paramref name="watcher"/> until <see cref="Unwatch"/>.
    /// </summary>
    internal void Watch(Action<MachineEvent> watcher)
    {
        _monitors.Watchers += watcher;
        _machine.Shortcuts.ForgetAll();
    }

    internal void Unwatch(Action<MachineEvent> watcher) => _monitors.Watchers -= watcher;

    /// <summary>The machine, made ready for work that takes no shortcut.</summary>
    private Machine PlainPath()
    {
        Machine machine = _machine;
        machine.Shortcuts.Leave();
        return machine;
    }
}
