using System.Diagnostics;
using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

/// <summary>Why an MMU fails, as far as is known.</summary>
/// <param name="Kind">The mistake's name for graders, which docs/mmu.md lists; null if no cause is confirmed.</param>
/// <param name="Advice">The facts and any cause, without giving the solution away.</param>
internal sealed record Diagnosis(string? Kind, string Advice);

/// <summary>The correct walk for one more address, and a review if the MMU got that address wrong.</summary>
internal sealed record Probe(Walk Walk, Review? Review)
{
    public Stage? WrongAt => Review is null ? null : Stage.Of(Review);
}

/// <summary>Finds the mistake behind a failed translation, by trying the MMU on more addresses.</summary>
/// <param name="examiner">Runs the MMU on a fresh machine like the one that it failed on.</param>
internal sealed class Mistakes(Examiner examiner)
{
    private const int LargestVariable = 64;
    private const int FaultsTried = 8;
    private const string NotContent = "address-not-content";
    private const string Retry = "dropped-retry";

    public Diagnosis Explain(Review failed, bool segfaulted)
    {
        if (EntrySize(failed) is { } size)
            return size;
        if (failed.WrongMove is not { } wrong)
            return (segfaulted ? BadBuffer(failed.Attempt) : null) ?? NoWrongMove(failed);

        // If the same address fails once its page is mapped, the fault has nothing to do with it.
        Attempt attempt = failed.Attempt;
        Review? mapped = attempt.WasMapped ? failed : Try(attempt.Address, mapped: true).Review;
        if (mapped is not null && Stage.Of(mapped) is { } stage)
        {
            Review shown = Stage.Of(failed) == stage ? failed : mapped;
            Diagnosis found = Arithmetic.Explain(shown, stage, TryAll(BitFit.Addresses, mapped: true));
            string lead = shown == failed ? "" : "It also fails once that page is mapped. ";
            return found with { Advice = lead + found.Advice };
        }

        return wrong.Kind switch
        {
            MoveKind.Write => WrongWrite(),
            MoveKind.Fault => WrongFault(attempt, failed.Progress, wrong.Address),
            MoveKind.Return => WrongReturn(attempt, failed.Progress, wrong.Address),
            _ => WrongRead(attempt, failed.Progress, wrong),
        };
    }

    private static Diagnosis? EntrySize(Review failed)
    {
        Walk walk = failed.Attempt.After;
        return failed
            .Attempt.Moves.Take(failed.FirstWrong + 1)
            .Where((read, i) => read.Size is > 4 and <= LargestVariable || (read.Size < 4 && i == failed.FirstWrong))
            .Where(read =>
                read.Kind == MoveKind.Read
                && (read.Address == walk.UpperEntryAddress || read.Address == walk.LowerEntryAddress)
            )
            .Select(read => new Diagnosis(
                "entry-size",
                $"It read {Count(read.Size, "byte")} at {Hex(read.Address)}, and an entry is 4 bytes."
            ))
            .FirstOrDefault();
    }

    private static Diagnosis? BadBuffer(Attempt attempt) =>
        attempt.Moves is [.., { Kind: MoveKind.Read } read]
        && read.Where?.Invoke() is { } line
        && line == attempt.EndedAt?.Invoke()
            ? new(
                null,
                "It crashed on the line of that read. "
                    + "The first argument must be the address of a variable, as in &entry."
            )
            : null;

    private static Diagnosis NoWrongMove(Review failed) =>
        failed.Progress.Returned
            ? new(
                "wrong-bits",
                "Set the referenced bit (0x2) on every access and the dirty bit (0x4) on a write, and write the entry "
                    + "back with vmsim_write_real: the variable is only a copy."
            )
            : new(
                null,
                $"{(failed.FirstWrong == 0 ? "It made no step" : "Its steps were right")} before it ended. "
                    + $"A correct MMU's next is: {failed.Correct[failed.FirstWrong]}."
            );

    private static Diagnosis WrongWrite() =>
        new(
            "writes-memory",
            sim.Options.Swaps
                ? "It may only set the referenced (0x2) and dirty (0x4) bits of the resident entry that it has read."
                : "An MMU only reads the tables. The fault handler is what changes them."
        );

    private static Diagnosis WrongRead(Attempt attempt, Progress progress, Move read)
    {
        if (progress.FollowsZero(read))
            return new(
                NotContent,
                $"It read a UPT entry of 0 and then {Hex(read.Address)}, as if an LPT stood at 0. That is the lab's "
                    + "first case: there is no LPT, and a fault is due. Real page 0 need not hold zeros."
            );
        Walk before = attempt.Before;
        if (progress.Faulted && !before.ReachedLowerTable && read.Address == before.LowerIndex * AddressBits.EntrySize)
            return new(
                Retry,
                $"After the fault it read {Hex(read.Address)}, as if the LPT were still at 0. It goes on with the UPT "
                    + "entry from before the fault: either it does not try again, or it drops the result of the retry."
            );
        return (progress.IsMapped ? null : NoFault(progress))
            ?? new(
                null,
                progress.Repeats
                    ? "It reads the same entries over and over, and gets no further."
                    : $"It read {Hex(read.Address)}, which is not an entry that it needs at this point."
            );
    }

    private static Diagnosis? NoFault(Progress progress)
    {
        string? entry =
            progress.Upper == 0 ? "a UPT entry of 0"
            : progress.Lower == 0 ? "an LPT entry of 0"
            : progress.Lower is not null ? "an LPT entry whose resident bit (0x1) is clear"
            : null;
        const string Advice = "Test the content that was read, and fault on that.";
        return entry is null ? null : new(NotContent, $"It read {entry} and went on without a fault. {Advice}");
    }

    private static Diagnosis WrongReturn(Attempt attempt, Progress progress, uint result)
    {
        if (progress.Upper is null && progress.Lower is null)
            return result == 0 && attempt.Moves.Count == 1 ? Starter(attempt) : NeverReads();
        if (!progress.Faulted)
            return NoFault(progress)
                ?? new(NotContent, "It reads the UPT entry but never the LPT entry, whose content is the frame.");
        return new(
            Retry,
            progress.Lower == attempt.After.LowerEntry
                ? "The retry after the fault found the frame, but that is not what was returned. Is the result of the "
                    + "retry dropped?"
                : "After the fault it returns without reading the new entry. A fault must be followed by a retry."
        );
    }

    private static Diagnosis Starter(Attempt attempt) =>
        new(
            NotContent,
            "It returns 0 and reads nothing, as the starter does. Begin with a mapped page: read the UPT entry, "
                + $"here at {Hex(attempt.After.UpperEntryAddress)}, then the LPT entry, and return the frame. "
                + "labs/2-walk-by-hand.md, which vmsim init writes, goes through each step."
        );

    private static Diagnosis NeverReads() =>
        new(
            NotContent,
            "It never reads real memory. The tables are there, "
                + "and an entry's address says nothing until its content is read."
        );

    private Diagnosis WrongFault(Attempt attempt, Progress progress, uint address)
    {
        bool inPage = attempt.IsInPage(address),
            readBoth = progress.Upper == attempt.After.UpperEntry && progress.Lower == attempt.After.LowerEntry;
        if (attempt.WasMapped && !inPage && attempt.Moves.TrueForAll(move => move.Kind != MoveKind.Read))
            return NeverReads();
        if (progress.Faulted && inPage && !readBoth)
            return new(
                Retry,
                "It faults again without having read both entries since the first fault. One fault makes both the LPT "
                    + "and the page; then the entries must be read afresh."
            );
        if (progress.IsMapped)
            return new(
                "needless-fault",
                "It faults on a page that is already mapped. A fault is due only when an entry leads nowhere. The "
                    + "course's library answers a needless fault by wiping the page."
            );

        var (kind, what) =
            address == 0 && AlwaysFaultsOnZero(attempt)
                ? ("fault-on-entry", "It gives the fault handler 0, as an empty entry is, whatever the address.")
                : ("fault-on-wrong-address", $"It gave the fault handler {Hex(address)}, which is not in the page.");
        return new(kind, $"{what} The handler needs the simulated address, {Hex(attempt.Address)}.");
    }

    private bool AlwaysFaultsOnZero(Attempt attempt)
    {
        uint[] addresses = [.. Check.RandomAddresses(seed: 5, count: FaultsTried).Where((_, i) => i % 2 == 0)];
        if (attempt.Before.ReachedLowerTable)
            Array.ForEach(addresses, address => sim.MapFault(address ^ AddressBits.PageSize));
        return TryAll(addresses, mapped: false) is [_, ..] probes
            && probes.TrueForAll(probe => probe.Review?.WrongMove is { Kind: MoveKind.Fault, Address: 0 });
    }

    /// <returns>An empty list if the MMU hangs on any of the addresses.</returns>
    private List<Probe> TryAll(uint[] addresses, bool mapped)
    {
        List<Probe> probes = [];
        foreach (uint address in addresses)
        {
            long started = Stopwatch.GetTimestamp();
            probes.Add(Try(address, mapped));
            if (Stopwatch.GetElapsedTime(started).TotalSeconds >= Conversation.SecondsPerTranslation)
                return [];
        }
        return probes;
    }

    private Probe Try(uint address, bool mapped) =>
        examiner.Probe(address, mapped) is { } wrong
            ? new(wrong.After, Review.Of(wrong))
            : new(sim.Walk(address), null);
}
