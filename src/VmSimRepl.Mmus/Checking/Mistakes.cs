using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

/// <summary>A known mistake.</summary>
/// <param name="Kind">Its name for graders; docs/mmu.md lists them.</param>
/// <param name="Advice">What the evidence suggests, short of a solution.</param>
internal sealed record Diagnosis(string Kind, string Advice);

/// <summary>Names the mistake behind a first wrong move. Each returns null where the evidence fits none.</summary>
internal static class Mistakes
{
    public static Diagnosis? Explain(Attempt attempt, Progress progress, Move wrong) =>
        EntrySize(attempt, wrong)
        ?? wrong.Kind switch
        {
            MoveKind.Read when progress.Repeats => progress.IsMapped ? null : IgnoredZero(progress),
            MoveKind.Read or MoveKind.ReadOutside => StaleTable(attempt, progress, wrong)
                ?? WrongReads.Explain(attempt, progress, wrong.Address),
            MoveKind.Write => new(
                "writes-memory",
                "An MMU only reads the tables. The fault handler is what changes them."
            ),
            MoveKind.Fault => WrongFault(attempt, progress, wrong.Address),
            _ => WrongReturn(attempt, progress, wrong.Address),
        };

    /// <summary>For an MMU that crashed or hung before it made a wrong move.</summary>
    public static Diagnosis? ExplainStall(Attempt attempt) =>
        attempt.Moves is [.., { Size: 8 } last] ? EntrySize(attempt, last) : null;

    private static Diagnosis? EntrySize(Attempt attempt, Move read) =>
        read is { Kind: MoveKind.Read, Size: < 4 or 8 }
        && (read.Address == attempt.After.UpperEntryAddress || read.Address == attempt.After.LowerEntryAddress)
            ? new("entry-size", $"It read {Count(read.Size, "byte")} at {Hex(read.Address)}, and an entry is 4 bytes.")
            : null;

    private static Diagnosis? IgnoredZero(Progress progress) =>
        progress.Upper == 0 || progress.Lower == 0
            ? new(
                "address-not-content",
                $"It read an {(progress.Upper == 0 ? "UPT" : "LPT")} entry of 0 and went on without a fault. "
                    + "It is the entry's content that must be compared with 0: the entry's address never is 0."
            )
            : null;

    private static Diagnosis? StaleTable(Attempt attempt, Progress progress, Move read) =>
        progress.Faulted
        && !attempt.Before.ReachedLowerTable
        && read.Address == attempt.Before.LowerIndex * AddressBits.EntrySize
            ? new(
                "dropped-retry",
                $"After the fault it read {Hex(read.Address)}, as if the LPT were still at 0. It goes on with the UPT "
                    + "entry from before the fault: either it does not try again, or it drops the result of the retry."
            )
            : null;

    private static Diagnosis? WrongFault(Attempt attempt, Progress progress, uint address)
    {
        if (
            attempt.WasMapped
            && progress.Upper is null
            && attempt.Moves.TrueForAll(move => move.Kind != MoveKind.Read)
            && !attempt.IsInPage(address)
        )
            return NeverReads();
        if (progress.IsMapped && (attempt.WasMapped || attempt.IsInPage(address)))
        {
            return progress.Faulted && (progress.Upper == 0 || progress.Lower == 0)
                ? new(
                    "dropped-retry",
                    "It faults again on the strength of an entry that it read before the fault. One "
                        + "fault maps the page; then the entries must be read afresh."
                )
                : new(
                    "needless-fault",
                    "It faults on a page that is already mapped. A fault is due only when an entry is 0, and one "
                        + "fault makes both the LPT and the page. The course's library "
                        + "answers a needless fault by wiping the page."
                );
        }
        return address == 0
            ? new(
                "fault-on-entry",
                "It gave the fault handler 0, which is the empty entry. The handler "
                    + $"needs the simulated address, {Hex(attempt.Address)}."
            )
            : new(
                "fault-on-wrong-address",
                $"It gave the fault handler {Hex(address)}, which is not in the page. The "
                    + $"handler needs the simulated address, {Hex(attempt.Address)}."
            );
    }

    private static Diagnosis? WrongReturn(Attempt attempt, Progress progress, uint result)
    {
        if (progress.Upper is null && progress.Lower is null)
            return NeverReads();
        if (!progress.IsMapped)
            return IgnoredZero(progress) ?? NeverReadsLower();
        if (progress.Faulted)
        {
            // The same arithmetic has passed on a mapped page, so it is the way back from the fault that is wrong.
            return new(
                "dropped-retry",
                progress.Lower == attempt.After.LowerEntry
                    ? "The retry after the fault found the frame, but that is not what "
                        + "was returned. Is the result of the retry dropped?"
                    : "After the fault it returns without reading the new entry. A fault must be followed by a retry."
            );
        }
        return progress.Lower is null ? NeverReadsLower() : WrongJoin(attempt.After, result);
    }

    private static Diagnosis NeverReads() =>
        new(
            "address-not-content",
            "It never reads real memory. The tables are there, and an entry's "
                + "address says nothing until its content is read."
        );

    private static Diagnosis NeverReadsLower() =>
        new(
            "address-not-content",
            "It reads the UPT entry but never the LPT entry. That entry's address is not the frame: its content is."
        );

    private static Diagnosis? WrongJoin(Walk walk, uint result)
    {
        uint frame = walk.LowerEntry,
            offset = (uint)walk.Offset,
            lower = (uint)walk.LowerIndex,
            upper = (uint)walk.UpperIndex;
        if (result == 0 && offset == 0)
            return new(
                "wrong-join",
                $"It found the frame, {Hex(frame)}, but returned 0. Look at how the frame and "
                    + "the offset are joined, and that the result is returned."
            );

        (uint Value, string Meaning)[] joins =
        [
            (frame, "the frame without the offset"),
            (offset, "the offset without the frame"),
            (frame & offset, "the frame ANDed with the offset"),
            (frame + offset + lower, "the right address plus the lower index, which has done its work already"),
            (
                frame + offset + (lower * 4),
                "the right address plus the lower index * 4, which has done its work already"
            ),
            (frame + lower, "the frame plus the lower index instead of the offset"),
            (frame + (lower * 4), "the frame plus the lower index * 4 instead of the offset"),
            (frame + offset + upper, "the right address plus the upper index"),
            (frame + (offset * 4), "the frame plus offset * 4, though the offset counts bytes"),
            ((frame << 12) + offset, "the entry shifted left, though it is an address already"),
            ((frame >> 12) + offset, "the entry shifted right, though it is an address already"),
            (frame + walk.Address, "the frame plus the whole simulated address"),
            (frame | walk.Address, "the frame ORed with the whole simulated address"),
            (walk.Address, "the simulated address itself"),
            (walk.UpperEntry + offset, "the LPT's address plus the offset"),
            (walk.LowerEntryAddress + offset, "the entry's address plus the offset, not its content"),
            .. Enumerable
                .Range(8, 14)
                .Select(bits =>
                    (
                        frame + (walk.Address & ((1u << bits) - 1)),
                        $"the frame plus the low {bits} bits of the address, though the offset has 12"
                    )
                ),
            .. Enumerable
                .Range(20, 12)
                .Select(bits =>
                    ((frame & ((1u << bits) - 1)) + offset, "the right address without the frame's top bits")
                ),
        ];
        return Array.Find(joins, join => join.Value == result).Meaning is { } meaning
            ? new(
                "wrong-join",
                $"It found the frame, {Hex(frame)}, but joins frame and offset wrongly: {Hex(result)} is {meaning}."
            )
            : null;
    }
}
