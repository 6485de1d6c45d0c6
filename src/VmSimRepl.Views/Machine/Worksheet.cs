namespace VmSimRepl.Views;

/// <summary>The text of <c>sim.DumpAccesses</c> and <c>sim.DumpLookups</c>, and of a single result.</summary>
internal static class Worksheet
{
    public static IEnumerable<string> Of(VmSim sim, IEnumerable<Address> addresses, string needs, bool makesAccesses)
    {
        // A mistake in the list is found before any access is made.
        MachineShape shape = sim.Shape;
        List<ulong> all = [.. addresses.Select(address => shape.Require(address.Wide))];
        RightsText.Parse(needs);

        bool hasSets = shape.Geometry.TlbSets > 1;
        string evicted = "";
        (bool IsShown, string Heading, Func<AccessResult, string> Cell)[] columns =
        [
            (true, "address", row => shape.Hex((ulong)row.Address)),
            (true, "page", row => $"0x{row.Page:x}"),
            (shape.LastLevel > 0, "indexes", row => string.Join(',', row.Indexes)),
            (true, "offset", row => Ink.Offset(Wording.Offset(shape.Geometry, (ulong)row.Address))),
            (hasSets, ">set", row => $"{row.TlbSet}"),
            (hasSets, "tag", row => $"0x{row.TlbTag:x}"),
            (sim.Options.Tlb > 0, "TLB", row => row.TlbHit ? Ink.Good("hit") : Ink.Caution("miss")),
            (true, "fault", row =>
                row.Fault == FaultKind.None
                    ? "no"
                    : Ink.Bad(row.Fault == FaultKind.CopyOnWrite ? "copy-on-write" : $"{row.Fault}".ToLowerInvariant())
            ),
            (true, "frame", row => row.Frame is { } frame ? $"0x{frame:x}" : "-"),
            (true, "real", row => row.RealAddress is { } real ? $"0x{real:x}" : "-"),
            (makesAccesses && sim.Options.Swaps, "evicted", _ => evicted),
        ];
        columns = Array.FindAll(columns, column => column.IsShown);

        void NoteEviction(MachineEvent happened)
        {
            if (happened.Kind is EventKind.CleanEviction or EventKind.DirtyEviction)
                evicted = $"page 0x{shape.Geometry.PageNumber(happened.Address):x}";
        }
        string[] Row(ulong address)
        {
            evicted = "";
            AccessResult result = makesAccesses ? sim.Access(address, needs) : sim.Lookup(address, needs);
            return Array.ConvertAll(columns, column => column.Cell(result));
        }

        sim.Watch(NoteEviction);
        try
        {
            return Columns.Table(Array.ConvertAll(columns, column => column.Heading), all.ConvertAll(Row));
        }
        finally
        {
            sim.Unwatch(NoteEviction);
        }
    }

    /// <summary>What the prompt prints for <c>sim.Lookup(address)</c>.</summary>
    public static IEnumerable<string> Of(AccessResult result)
    {
        static string Number(ulong? number) => number is { } known ? $"0x{known:x} ({known})" : "null";
        return Columns.Aligned(
            [
                [nameof(result.Address), Number((ulong)result.Address)],
                [nameof(result.Page), Number((ulong)result.Page)],
                [nameof(result.Offset), Number((ulong)result.Offset)],
                [nameof(result.Indexes), $"[{string.Join(", ", result.Indexes)}]"],
                [nameof(result.TlbSet), $"{result.TlbSet}"],
                [nameof(result.TlbTag), Number((ulong)result.TlbTag)],
                [nameof(result.TlbHit), result.TlbHit ? "true" : "false"],
                [nameof(result.Entries), $"[{string.Join(", ", result.Entries.Select(entry => $"0x{entry:x}"))}]"],
                [nameof(result.Fault), $"{result.Fault}"],
                [nameof(result.Frame), Number((ulong?)result.Frame)],
                [nameof(result.RealAddress), Number(result.RealAddress)],
            ]
        );
    }
}
