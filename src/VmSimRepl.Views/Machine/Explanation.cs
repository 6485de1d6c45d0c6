using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>The text of <c>sim.Explain</c>: one walk of the page tables, with its arithmetic.</summary>
internal static class Explanation
{
    private const string Indent = "       ";

    public static List<string> Of(VmSim sim, uint address)
    {
        Walk walk = sim.Walk(address);
        List<string> lines = [.. Fields(address, "simulated", Hex(address)), ""];
        if (sim.Options.Tlb > 0)
            lines.AddRange(TlbLookUp(sim, address));

        lines.Add(Entry(Ink.Upper, "UPT", sim.UpperTable, walk.UpperIndex, walk.UpperEntryAddress, walk.UpperEntry));
        if (walk.ReachedLowerTable)
            lines.Add(
                Entry(Ink.Lower, "LPT", walk.UpperEntry, walk.LowerIndex, walk.LowerEntryAddress, walk.LowerEntry)
            );
        lines.AddRange(walk.Outcome == WalkOutcome.Mapped ? Result(sim, walk) : Columns.Wrap(Fault(sim, walk)));
        if (sim.Mmu is not null)
            lines.Add(Ink.Faint("This is what the tables say. To watch your own MMU, set sim.Trace = true."));
        return lines;
    }

    /// <summary>The three fields of an address: their names, their bits and their values.</summary>
    public static string[] Fields(uint address, string heading, string label)
    {
        string Row(string first, string upper, string lower, string offset) =>
            (label.Length == 0 ? "" : $"{first,-12}")
            + $"{Ink.Upper($"{upper,-13}")}{Ink.Lower($"{lower,-13}")}{Ink.Offset(offset)}";

        uint upper = AddressBits.UpperIndex(address),
            lower = AddressBits.LowerIndex(address),
            offset = AddressBits.Offset(address);
        return
        [
            Row(heading, "upper index", "lower index", "offset"),
            Row(label, $"{upper:b10}", $"{lower:b10}", $"{offset:b12}"),
            Row("", $"{upper}", $"{lower}", $"0x{offset:x3}"),
        ];
    }

    private static string Entry(Func<string, string> ink, string name, uint table, int index, uint at, uint entry) =>
        $"{ink(name)}    {Hex(table)} + {ink($"{index,4}")} * 4 = {Hex(at)}, which holds {Hex(entry)}";

    private static IEnumerable<string> TlbLookUp(VmSim sim, uint address)
    {
        TlbEntry? held = sim
            .TlbEntries.Cast<TlbEntry?>()
            .FirstOrDefault(entry => entry?.Page == AddressBits.PageStart(address));
        if (held is not { } hit)
        {
            yield return $"TLB    {Ink.Caution("miss")}, so the MMU walks the tables";
            yield break;
        }
        yield return $"TLB    {Ink.Good("hit")}: frame {Hex(hit.Frame)}, so an access skips the walk below";
        if (hit.Stale)
            yield return $"{Indent}{Ink.Bad("stale")}: the tables now differ, but the TLB wins until sim.FlushTlb()";
    }

    private static IEnumerable<string> Result(VmSim sim, Walk walk)
    {
        string frame = Hex(AddressBits.PageStart(walk.RealAddress));
        if (sim.Options.Swaps)
            yield return $"{Indent}which is frame {frame}, {TableDumps.State(VmSim.MappingOf(walk))}";
        string offset = Ink.Offset($"   0x{walk.Offset:x3}");
        yield return $"{Ink.Offset("frame")}  {frame} + {offset} = {Ink.Good(Hex(walk.RealAddress))}, the real address";
    }

    private static string Fault(VmSim sim, Walk walk)
    {
        if (walk.Outcome == WalkOutcome.BadEntry)
            return Ink.Bad("Error.") + " " + walk.BadEntryError(sim.Options.RealMemory).Message;

        var (table, frame) = sim.PreviewFault(walk);
        int slot = new TableEntry(walk.LowerEntry).Slot;
        string cause = walk.Outcome switch
        {
            WalkOutcome.NoLowerTable => $"{Ink.Bad("Fault")}, case 1: the UPT entry is 0, so there is no LPT.",
            WalkOutcome.NoPage => $"{Ink.Bad("Fault")}, case 2: the LPT entry is 0, so there is no page.",
            _ => $"{Ink.Bad("Fault")}: the resident bit is clear, and the entry names swap slot {slot}.",
        };
        if (frame is null && !sim.Options.Swaps)
            return cause + " Real memory is full, so an access would fail.";
        if (walk.Outcome == WalkOutcome.SwappedOut && sim.Peek(walk.Address) is null)
            return cause + " There is no such slot, so an access would fail.";

        string makeTable = table is { } at ? $"make an LPT at {Hex(at)} and " : "";
        string page = walk.Outcome == WalkOutcome.SwappedOut ? "read the page back into" : "put a zeroed page in";
        string place = frame is { } free
            ? $"frame {Hex(free)}"
            : $"the frame of a page that {sim.Options.PolicyOrDefault} evicts";
        return $"{cause} On an access, the handler would {makeTable}{page} {place}. Then the MMU would try again.";
    }
}
