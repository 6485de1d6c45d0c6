using static VmSimRepl.Core.AddressBits;
using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>The text of <c>sim.DumpFrames</c>: what each part of real memory holds, in address order.</summary>
internal static class FrameDump
{
    private const int FirstRows = 70;
    private const int LastRows = 5;

    public static IEnumerable<string> Of(VmSim sim)
    {
        List<string[]> rows = [];
        long next = 0;
        foreach (List<FrameOwner> run in Runs.Split(sim.Frames, (a, b) => Continues(sim, a, b)))
        {
            rows.AddRange(Unowned(sim, next, run[0].RealAddress));
            string also = run[0].RealAddress < next ? Ink.Caution("also ") : "";
            rows.Add(Row(run[0].RealAddress, run.Count * (long)PageSize, also + Describe(sim, run)));
            next = run[^1].RealAddress + (long)PageSize;
        }
        rows.AddRange(Unowned(sim, next, sim.Options.RealMemory));

        // Scattered pages take a row each, so the middle of a long table is left out.
        int hidden = rows.Count - FirstRows - LastRows;
        if (hidden > 1)
        {
            string note = Ink.Faint($"{Grouped(hidden)} more rows; sim.Frames has them all");
            rows = [.. rows[..FirstRows], [Ink.Faint("..."), "", note], .. rows[^LastRows..]];
        }
        return
        [
            Ink.Strong($"Real memory: {sim.Options.RealMemory}"),
            .. Columns.Table(["real range", ">pages", "holds"], rows),
        ];
    }

    // Two frames share a row if both their real and their simulated addresses are consecutive, and their flags agree.
    private static bool Continues(VmSim sim, FrameOwner a, FrameOwner b) =>
        b.Use == a.Use
        && b.RealAddress == a.RealAddress + PageSize
        && b.Serves == a.Serves + (a.Use == FrameUse.Data ? PageSize : 1L << UpperShift)
        && Flags(sim, a) == Flags(sim, b);

    private static string Flags(VmSim sim, FrameOwner owner) =>
        sim.Options.Swaps && owner.Use == FrameUse.Data
            ? TableDumps.Flags(VmSim.MappingOf(sim.Walk(owner.Serves)))
            : "";

    private static string Describe(VmSim sim, List<FrameOwner> run) =>
        run[0].Use switch
        {
            FrameUse.UpperTable => Ink.Upper("the UPT"),
            FrameUse.LowerTable when run.Count == 1 => Ink.Lower($"LPT {UpperIndex(run[0].Serves)}"),
            FrameUse.LowerTable => Ink.Lower($"LPTs {UpperIndex(run[0].Serves)} to {UpperIndex(run[^1].Serves)}"),
            _ => $"simulated {TableDumps.Range(run[0].Serves, run.Count * (long)PageSize)}{Flags(sim, run[0])}",
        };

    private static IEnumerable<string[]> Unowned(VmSim sim, long start, long end)
    {
        MemoryUse use = sim.MemoryUse;
        const string Lost = "handed out, but no entry leads here";
        (long End, string Label)[] regions =
        [
            (use.FirstLowerTable, "unused"),
            (use.FirstLowerTable + ((long)use.TablesTaken * PageSize), Lost),
            (use.FirstFrame, "free, for LPTs"),
            (use.FirstFrame + ((long)use.FramesTaken * PageSize), Lost),
            (use.FirstFrame + ((long)use.FrameCount * PageSize), "free, for data"),
            (end, "unused"),
        ];
        foreach (var (regionEnd, label) in regions)
        {
            long stop = Math.Min(end, regionEnd);
            if (start < stop)
                yield return Row((uint)start, stop - start, Ink.Faint(label));
            start = Math.Max(start, stop);
        }
    }

    private static string[] Row(uint start, long size, string holds) =>
        [TableDumps.Range(start, size), Grouped(size / PageSize), holds];
}
