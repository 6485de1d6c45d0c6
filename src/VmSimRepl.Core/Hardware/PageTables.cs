using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>The two-level tables as they stand in real memory.</summary>
internal sealed class PageTables(RealMemory memory, uint upperTable, bool entriesHaveFlags)
{
    /// <summary>
    /// Follows the tables for one address and changes nothing. The MMU, the fault handler, Explain and the dumps
    /// all use this one walk.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Walk Walk(uint address)
    {
        uint upperAt = upperTable + (UpperIndex(address) * EntrySize);
        uint upper = memory.ReadEntry(upperAt);
        if (upper == 0)
            return new(address, WalkOutcome.NoLowerTable, upperAt, upper);
        if (!memory.HasPageAt(upper))
            return new(address, WalkOutcome.BadEntry, upperAt, upper);

        uint lowerAt = upper + (LowerIndex(address) * EntrySize);
        uint lower = memory.ReadEntry(lowerAt);
        uint frame = entriesHaveFlags ? new TableEntry(lower).Frame : lower;
        WalkOutcome outcome =
            lower == 0 ? WalkOutcome.NoPage
            : entriesHaveFlags && !new TableEntry(lower).IsResident ? WalkOutcome.SwappedOut
            : memory.HasPageAt(frame) ? WalkOutcome.Mapped
            : WalkOutcome.BadEntry;
        return new(
            address,
            outcome,
            upperAt,
            upper,
            lowerAt,
            lower,
            outcome == WalkOutcome.Mapped ? frame + Offset(address) : 0
        );
    }
}
