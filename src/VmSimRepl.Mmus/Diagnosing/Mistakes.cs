using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

/// <summary>Why an MMU fails, as far as is known.</summary>
/// <param name="Kind">The mistake's name for graders, which docs/mmu.md lists; null if no cause is confirmed.</param>
/// <param name="Advice">The facts and any cause, without giving the solution away.</param>
internal sealed record Diagnosis(string? Kind, string Advice);

/// <summary>The correct walk for one more address, and a review if the MMU got that address wrong.</summary>
internal sealed record Probe(Walk Walk, Review? Review)
{
    /// <summary>The result of one of the walk's sums; null if the MMU went wrong before it got there.</summary>
    public uint? ValueAt(Stage stage)
    {
        // After a fault, a wrong value may come from a dropped retry, and says nothing about the sum.
        Stage? wrong = Review is { Progress.Faulted: false } ? Stage.Of(Review) : null;
        return wrong == stage ? Review?.WrongMove?.Address
            : Review is null || Array.IndexOf(Stage.InOrder, wrong) > Array.IndexOf(Stage.InOrder, stage)
                ? stage.RightFor(Walk)
            : null;
    }
}

/// <summary>
/// Finds the mistake behind a failed translation, by trying the MMU on more addresses. A sentence in the past tense is
/// about the failed translation. A sentence about the MMU's habits must hold for every translation that has been seen.
/// </summary>
/// <param name="examiner">Runs the MMU on a fresh machine like the one that it failed on.</param>
/// <param name="checks">The translations of all the checks.</param>
internal sealed class Mistakes(Examiner examiner, List<Attempt> checks)
{
    private const int LargestVariable = 64;
    private const int FaultsTried = 8;
    private const string NotContent = "address-not-content";
    private const string Retry = "dropped-retry";

    private IEnumerable<Attempt> Seen => checks.Concat(examiner.Seen);

    private bool NeverReads => !Seen.Any(attempt => attempt.Moves.Exists(move => move.IsRead));

    public Diagnosis Explain(Review failed, bool segfaulted)
    {
        if (failed.Attempt.DueEntry is { } due)
            return WrongBits(failed.Attempt, due);
        if (failed.WrongMove is not { } wrong)
            return EntrySize(failed) ?? (segfaulted ? BadBuffer(failed.Attempt) : null) ?? NoWrongMove(failed);

        // A sum that goes wrong after a fault is to blame only if it also goes wrong when the page is mapped already.
        Attempt attempt = failed.Attempt;
        Stage? stage = Stage.Of(failed);
        if (
            !attempt.WasMapped
            && (Try(attempt.Address, mapped: true).Review is not { } again || Stage.Of(again) != stage)
        )
            stage = null;
        List<Probe> probes = TryAll(BitFit.Addresses, mapped: true);
        if (stage is not null)
        {
            return (wrong.Size != AddressBits.EntrySize ? null : Measure(failed, stage, probes))
                ?? EntrySize(failed)
                ?? Arithmetic.Facts(failed, stage);
        }

        return EntrySize(failed) ?? wrong.Kind switch
        {
            MoveKind.Write => WrongWrite(),
            MoveKind.Fault => WrongFault(attempt, failed.Progress, wrong.Address),
            MoveKind.Return => WrongReturn(attempt, failed.Progress),
            _ => WrongRead(attempt, failed.Progress, wrong),
        };
    }

    private Diagnosis? Measure(Review failed, Stage stage, List<Probe> probes)
    {
        // A wrong upper index keeps most addresses from getting as far as the LPT. Those in the same LPT do get there.
        string scope = "";
        if (stage == Stage.Lower && probes.Exists(probe => probe.ValueAt(stage) is null))
        {
            const uint Below = (1u << AddressBits.UpperShift) - 1;
            uint upper = failed.Attempt.Address & ~Below;
            probes = TryAll(Array.ConvertAll(BitFit.Addresses, address => upper | (address & Below)), mapped: true);
            scope = " that got as far as the LPT";
        }
        IEnumerable<Probe> others =
            from review in checks.Select(Review.Of)
            select new Probe(review.Attempt.After, review.Progress.Returned ? null : review);
        return Arithmetic.Cause(failed, stage, probes, others, scope);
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
        new(
            null,
            $"{(failed.FirstWrong == 0 ? "It made no step" : "Its steps were right")} before it ended."
                + (failed.Progress.Returned ? "" : $" A correct MMU's next is: {failed.Correct[failed.FirstWrong]}.")
        );

    private static Diagnosis WrongBits(Attempt attempt, uint due) =>
        new(
            "wrong-bits",
            $"The entry should have become {Hex(due)}. Set the referenced bit (0x2) on every access, and the dirty bit "
                + "(0x4) on every write."
                + (
                    attempt.Moves.Exists(move => move.Kind == MoveKind.SetBits)
                        ? ""
                        : " It wrote nothing back this time. A variable is only a copy, so use vmsim_write_real."
                )
        );

    private static Diagnosis WrongWrite() =>
        new(
            "writes-memory",
            sim.Options.Swaps
                ? "It may only set the referenced (0x2) and dirty (0x4) bits of the resident entry that it has read. "
                    + "It may not clear them."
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
                $"After the fault it read {Hex(read.Address)}, as if the LPT were still at 0, which was the UPT "
                    + "entry from before the fault. Does it try again, and use the result of the retry?"
            );
        return NoFault(progress)
            ?? new(
                null,
                progress.Repeats
                    ? "It read the same entries over and over, and got no further."
                    : $"It read {Hex(read.Address)}, which is not an entry that it needs at this point."
            );
    }

    private static Diagnosis? NoFault(Progress progress)
    {
        string? entry =
            progress.IsMapped ? null
            : progress.Upper == 0 ? "a UPT entry of 0"
            : progress.Lower == 0 ? "an LPT entry of 0"
            : progress.Lower is not null ? "an LPT entry whose resident bit (0x1) is clear"
            : null;
        const string Advice = "Test the content that was read, and fault on that.";
        return entry is null ? null : new(NotContent, $"It read {entry}, and its next step was not a fault. {Advice}");
    }

    private Diagnosis WrongReturn(Attempt attempt, Progress progress)
    {
        if (progress is { Upper: null, Lower: null, Faulted: false })
            return NoReads(attempt);
        if (!progress.Faulted)
            return NoFault(progress)
                ?? new(
                    Seen.Any(other => Review.Of(other).Progress.Lower is not null) ? null : NotContent,
                    "It read the UPT entry, and returned without reading the LPT entry, whose content is the frame."
                );
        return new(
            Retry,
            progress.Lower == attempt.After.LowerEntry
                ? "The retry after the fault found the frame, but that is not what was returned. Is the result of the "
                    + "retry dropped?"
                : "After the fault it returned without reading the new entry. A fault must be followed by a retry."
        );
    }

    private Diagnosis NoReads(Attempt attempt)
    {
        if (!NeverReads)
            return new(
                null,
                "It read neither entry this time, though it reads real memory in other translations. If it remembers "
                    + "results, check what it starts with, what it keeps and what it compares."
                    + (sim.Options.Swaps ? " An eviction makes a remembered frame out of date." : "")
            );
        return new(
            NotContent,
            Seen.All(other => other.Moves is [{ Kind: MoveKind.Return, Address: 0 }])
                ? "It returns 0 and reads nothing, as the starter does. Begin with a mapped page: read the UPT entry, "
                    + $"here at {Hex(attempt.After.UpperEntryAddress)}, then the LPT entry, and return the frame. "
                    + "labs/2-walk-by-hand.md, which vmsim init writes, goes through each step."
                : "It never reads real memory. The tables are there, "
                    + "and an entry's address says nothing until its content is read."
        );
    }

    private Diagnosis WrongFault(Attempt attempt, Progress progress, uint address)
    {
        bool inPage = attempt.IsInPage(address),
            readBoth = progress.Upper == attempt.After.UpperEntry && progress.Lower == attempt.After.LowerEntry;
        if (attempt.WasMapped && !inPage && NeverReads)
            return NoReads(attempt);
        if (progress.Faulted && inPage && !readBoth)
            return new(
                Retry,
                "It faulted again without having read both entries since the first fault. One fault makes both the LPT "
                    + "and the page, so no second one is due. Does it read both entries again, and test them rightly?"
            );
        if (progress.IsMapped)
            return new(
                "needless-fault",
                $"It raised a fault when the page of {Hex(attempt.Address)} was already mapped. A fault is due only "
                    + "when an entry leads nowhere. The course's library answers a needless fault by wiping the page."
            );

        var (kind, what) =
            address == 0 && AlwaysFaultsOnZero(attempt)
                ? ("fault-on-entry", $"For {attempt.Situation}, it gives the fault handler 0, as an empty entry is.")
                : ("fault-on-wrong-address", $"It gave the fault handler {Hex(address)}, which is not in the page.");
        return new(kind, $"{what} The handler needs the simulated address, {Hex(attempt.Address)}.");
    }

    private bool AlwaysFaultsOnZero(Attempt attempt)
    {
        uint[] addresses = [.. Check.RandomAddresses(seed: 5, count: FaultsTried).Where((_, i) => i % 2 == 0)];
        if (attempt.Before.ReachedLowerTable)
            Array.ForEach(addresses, address => sim.MapFault(address ^ AddressBits.PageSize));
        return TryAll(addresses, mapped: false) is [_, ..] probes
            && probes.TrueForAll(probe => probe.Review?.WrongMove is { Kind: MoveKind.Fault, Address: 0 })
            && Seen.Where(other => other.Before.Outcome == attempt.Before.Outcome)
                .All(other => other.Moves.Find(move => move.Kind == MoveKind.Fault).Address == 0);
    }

    /// <returns>An empty list if the MMU hangs on any of the addresses.</returns>
    private List<Probe> TryAll(uint[] addresses, bool mapped)
    {
        List<Probe> probes = [];
        foreach (uint address in addresses)
        {
            probes.Add(Try(address, mapped));
            if (examiner.HasHung)
                return [];
        }
        return probes;
    }

    private Probe Try(uint address, bool mapped) =>
        examiner.Probe(address, mapped) is { } wrong
            ? new(wrong.After, Review.Of(wrong))
            : new(sim.Walk(address), null);
}
