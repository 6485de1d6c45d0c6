using System.Buffers.Binary;

namespace VmSimRepl.Core;

/// <summary>The parts of one machine, wired together. A reset replaces the whole of it.</summary>
internal sealed class Machine
{
    public Machine(VmSimOptions options, Monitors monitors, VmSim owner)
    {
        options.Validate();
        Options = options;
        Monitors = monitors;
        Layout = new Layout(options);
        Memory = new RealMemory(options.RealMemory, Layout.UpperTable, Layout.FirstFrame);
        Tables = new PageTables(Memory, Layout.UpperTable, entriesHaveFlags: options.Swaps);
        Tlb = options.Tlb > 0 ? new Tlb(options.Tlb, options.TlbPolicy) : null;
        Pager = options.Swaps ? new Pager(this, owner) : null;
        Faults = new FaultHandler(Memory, Layout, Tables, Pager, Counters, monitors);
        Mmu = new Mmu(Tables, Faults, monitors);
        Bus = new Bus(this);
        Shortcuts = new Shortcuts(this, owner);
    }

    public VmSimOptions Options { get; }

    public Monitors Monitors { get; }

    public Counters Counters { get; } = new();

    public RealMemory Memory { get; }

    public Layout Layout { get; }

    public PageTables Tables { get; }

    public Tlb? Tlb { get; }

    public Pager? Pager { get; }

    public FaultHandler Faults { get; }

    public Mmu Mmu { get; }

    public Bus Bus { get; }

    public Shortcuts Shortcuts { get; }

    public UserMmu? UserMmu { get; set; }

    // Made on first use: most short scripts never allocate.
    public Heap Heap => field ??= new Heap();

    private bool WatchesUserMmu => Monitors.IsWatched && UserMmu is { IsTranslating: true };

    public void ReadReal(uint address, Span<byte> into)
    {
        if (WatchesUserMmu && !Memory.Contains(address, into.Length))
            Monitors.Report(EventKind.UserReadOutside, address, 0, into.Length);
        Memory.Read(address, into);
        if (WatchesUserMmu)
            Monitors.Report(EventKind.UserRead, address, FirstWord(into), into.Length);
    }

    /// <summary>A write by the user's program, which makes the pages in those frames dirty.</summary>
    public void WriteReal(uint address, ReadOnlySpan<byte> bytes)
    {
        Store(address, bytes);
        Pager?.MakeDirty(address, bytes.Length);
    }

    /// <summary>A write by the user's program into a page that is marked dirty already.</summary>
    public void Store(uint address, ReadOnlySpan<byte> bytes)
    {
        if (WatchesUserMmu)
            Monitors.Report(EventKind.UserWrite, address, FirstWord(bytes), bytes.Length);
        Memory.Write(address, bytes);
    }

    private static uint FirstWord(ReadOnlySpan<byte> bytes)
    {
        Span<byte> word = [0, 0, 0, 0];
        bytes[..Math.Min(bytes.Length, word.Length)].CopyTo(word);
        return BinaryPrimitives.ReadUInt32LittleEndian(word);
    }
}
