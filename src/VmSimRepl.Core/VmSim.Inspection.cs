using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

// Looking at the machine. Nothing here faults, or moves a counter, a bit or a TLB entry.
public sealed partial class VmSim
{
    /// <summary>The UPT's entries that are not 0, in order: what <c>DumpUpt</c> prints, as data.</summary>
    public IReadOnlyList<LowerTable> LowerTables =>
        [
            .. Enumerable
                .Range(0, (int)TableEntries)
                .Select(index => new LowerTable(index, Walk((uint)index << UpperShift).UpperEntry))
                .Where(table => table.RealAddress != 0),
        ];

    /// <summary>Every page that has an LPT entry, in order of address: what <c>DumpLpt</c> prints, as data.</summary>
    public IReadOnlyList<Mapping> Mappings => [.. LowerTables.SelectMany(table => MappingsUnder(table.UpperIndex))];

    /// <summary>
    /// The real pages that the tables lead to, in order, once for each owner: what <c>DumpFrames</c> prints, as data.
    /// </summary>
    public IReadOnlyList<FrameOwner> Frames
    {
        get
        {
            List<FrameOwner> owners = [new(UpperTable, FrameUse.UpperTable, 0)];
            foreach (LowerTable table in LowerTables.Where(table => _machine.Memory.HasPageAt(table.RealAddress)))
            {
                owners.Add(new(table.RealAddress, FrameUse.LowerTable, (uint)table.UpperIndex << UpperShift));
                foreach (Mapping mapping in MappingsUnder(table.UpperIndex))
                {
                    if (mapping.Frame is { } frame)
                        owners.Add(new(frame, FrameUse.Data, mapping.Page));
                }
            }
            return [.. owners.OrderBy(owner => owner.RealAddress)];
        }
    }

    /// <summary>The TLB's entries, with the next to be replaced first: what <c>DumpTlb</c> prints, as data.</summary>
    public IReadOnlyList<TlbEntry> TlbEntries =>
        [
            .. from entry in _machine.Tlb?.Entries ?? []
            let page = entry.Page << OffsetBits
            select new TlbEntry(page, entry.Frame, Stale: MappingOf(Walk(page)).Frame != entry.Frame),
        ];

    /// <summary>
    /// Follows the tables for an address without faulting or counting: what <c>Explain</c> prints, as data.
    /// </summary>
    /// <param name="address">A simulated address.</param>
    public Walk Walk(Address address) => _machine.Tables.Walk(address.Value);

    /// <summary>
    /// The byte at a simulated address, from its frame or swap slot, without faulting or counting; null if its page is
    /// unmapped. This is what <c>DumpMemory</c> prints, as data.
    /// </summary>
    /// <param name="address">A simulated address.</param>
    public byte? Peek(Address address)
    {
        Walk walk = Walk(address);
        return walk.Outcome switch
        {
            WalkOutcome.Mapped => _machine.Memory.ReadByte(walk.RealAddress),
            WalkOutcome.SwappedOut => _machine.Pager?.Peek(walk),
            _ => null,
        };
    }

    internal MemoryUse MemoryUse =>
        new(
            Layout.FirstLowerTable,
            _machine.Layout.TablesTaken,
            _machine.Layout.FirstFrame,
            _machine.Layout.FramesTaken,
            _machine.Layout.FrameCount,
            _machine.Pager?.SlotsUsed ?? 0
        );

    /// <summary>The frames as the policy sees them; null without swapping.</summary>
    internal FramePool? FramePool => _machine.Pager;

    /// <summary>Where a fault would put its LPT and its page. The frame is null if none is free.</summary>
    internal (uint? Table, uint? Frame) PreviewFault(in Walk walk) =>
        _machine.Layout.Preview(needsTable: !walk.ReachedLowerTable);

    internal IEnumerable<Mapping> MappingsUnder(int upperIndex) =>
        Enumerable
            .Range(0, (int)TableEntries)
            .Select(lowerIndex => MappingOf(Walk(((uint)upperIndex << UpperShift) | ((uint)lowerIndex << OffsetBits))))
            .Where(mapping => mapping.Entry != 0);

    internal static Mapping MappingOf(Walk walk)
    {
        var entry = new TableEntry(walk.LowerEntry);
        bool mapped = walk.Outcome == WalkOutcome.Mapped;
        return new Mapping(
            PageStart(walk.Address),
            walk.LowerEntry,
            Frame: mapped ? PageStart(walk.RealAddress) : null,
            Slot: walk.Outcome == WalkOutcome.SwappedOut ? entry.Slot : null,
            Referenced: mapped && entry.Has(TableEntry.Referenced),
            Dirty: mapped && entry.Has(TableEntry.Dirty)
        );
    }
}
