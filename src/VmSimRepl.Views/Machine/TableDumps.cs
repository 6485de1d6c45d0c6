using static VmSimRepl.Core.AddressBits;
using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>The text of <c>sim.DumpUpt</c>, <c>sim.DumpLpt</c> and <c>sim.DumpTlb</c>.</summary>
internal static class TableDumps
{
    public static IEnumerable<string> Upper(VmSim sim)
    {
        var tables = sim
            .LowerTables.Select(table => (table.UpperIndex, table.RealAddress, Pages: PagesUnder(sim, table)))
            .ToList();
        IEnumerable<string[]> rows = Runs.Fold(
            tables,
            (a, b) =>
                b.UpperIndex == a.UpperIndex + 1 && b.RealAddress == a.RealAddress + PageSize && b.Pages == a.Pages,
            table =>
                [
                    Ink.Upper($"{table.UpperIndex}"),
                    Hex(sim.UpperTable + ((uint)table.UpperIndex * EntrySize)),
                    Range((uint)table.UpperIndex << UpperShift, 1L << UpperShift),
                    Hex(table.RealAddress),
                    table.Pages,
                ]
        );
        string[] headings = [">index", "entry at", "simulated range", "LPT at", ">pages"];
        return Titled($"UPT at {Hex(sim.UpperTable)}", tables.Count, TableEntries, headings, rows);
    }

    public static IEnumerable<string> Lower(VmSim sim, Int128 upperIndex)
    {
        if (upperIndex < 0 || upperIndex >= TableEntries)
            throw new VmSimException(
                FormattableString.Invariant(
                    $"There is no upper index {upperIndex}: they run from 0 to 1023. An address's is address >> 22."
                )
            );

        int index = (int)upperIndex;
        Walk first = sim.Walk((uint)index << UpperShift);
        if (first.Outcome == WalkOutcome.NoLowerTable)
            return [$"UPT[{index}] is 0: there is no LPT for {Range(first.Address, 1L << UpperShift)}."];
        if (!first.ReachedLowerTable)
            return [$"UPT[{index}] is {Hex(first.UpperEntry)}, which is not a page of real memory."];

        List<Mapping> mappings = [.. sim.MappingsUnder(index)];
        bool swaps = sim.Options.Swaps;
        IEnumerable<string[]> rows = Runs.Fold(mappings, Continues, mapping =>
            [
                Ink.Lower($"{LowerIndex(mapping.Page)}"),
                Hex(first.UpperEntry + (LowerIndex(mapping.Page) * EntrySize)),
                Range(mapping.Page, PageSize),
                Hex(mapping.Entry),
                swaps || mapping.Frame is null ? State(mapping) : "",
            ]
        );
        string[] headings = [">index", "entry at", "simulated range", swaps ? "entry" : "frame", swaps ? "state" : ""];
        return Titled($"LPT {index} at {Hex(first.UpperEntry)}", mappings.Count, TableEntries, headings, rows);
    }

    public static IEnumerable<string> Tlb(VmSim sim)
    {
        if (sim.Options.Tlb == 0)
            return ["This machine has no TLB. Start it with --tlb N, or set Tlb in VmSimOptions."];

        IReadOnlyList<TlbEntry> entries = sim.TlbEntries;
        IEnumerable<string[]> rows = Runs.Fold(
            entries,
            (a, b) => b.Page == a.Page + PageSize && b.Frame == a.Frame + PageSize && b.Stale == a.Stale,
            entry => [Hex(entry.Page), Hex(entry.Frame), entry.Stale ? Ink.Bad("stale") : ""]
        );
        string title = $"TLB ({sim.Options.TlbPolicy}, next to go first)";
        return Titled(title, entries.Count, sim.Options.Tlb, ["page", "frame", ""], rows);
    }

    /// <summary>An entry's state in words, such as "resident dirty" or "in swap slot 3".</summary>
    public static string State(Mapping mapping) =>
        mapping switch
        {
            { Slot: { } slot } => Ink.Caution($"in swap slot {slot}"),
            { Frame: null } => Ink.Bad("not a frame"),
            _ => "resident" + Flags(mapping),
        };

    public static string Flags(Mapping mapping) =>
        (mapping.Referenced ? " referenced" : "") + (mapping.Dirty ? " dirty" : "");

    public static string Range(uint start, long size) => $"{Hex(start)}-{Hex((uint)(start + size - 1))}";

    private static bool Continues(Mapping a, Mapping b) =>
        b.Page == a.Page + PageSize
        && (a.Slot is null ? b.Slot is null && b.Entry == a.Entry + PageSize : b.Slot == a.Slot + 1);

    private static string PagesUnder(VmSim sim, LowerTable table) =>
        sim.Walk((uint)table.UpperIndex << UpperShift).ReachedLowerTable
            ? $"{sim.MappingsUnder(table.UpperIndex).Count()}"
            : Ink.Bad("not a table");

    private static IEnumerable<string> Titled(
        string title,
        int used,
        long size,
        string[] headings,
        IEnumerable<string[]> rows
    ) =>
        [
            $"{Ink.Strong(title)}: {Grouped(used)} of {Grouped(size)} entries in use",
            .. used > 0 ? Columns.Table(headings, rows) : [],
        ];
}
