using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

/// <summary>
/// Explains a wrong read or result. The advice always gives the facts of the failed translation. It names a cause only
/// if that cause is in the same sum, and fits every other translation that has been seen.
/// </summary>
internal static class Arithmetic
{
    private const int LargestEntry = 32;

    /// <summary>What the failed translation did in this sum, and what was due.</summary>
    public static Diagnosis Facts(Review failed, Stage stage)
    {
        Walk walk = failed.Attempt.After;
        uint value = failed.WrongMove?.Address ?? 0;
        bool inTable = value - stage.RightBase.Of(walk) < AddressBits.PageSize;
        return new(inTable || stage == Stage.Join ? stage.FieldMistake : null, Facts(stage, walk, value));
    }

    /// <param name="probes">The MMU's results for <see cref="BitFit.Addresses"/>. There are none if it hung.</param>
    /// <param name="others">The translations of all the checks, some of which ran on other machines.</param>
    /// <param name="scope">Words that follow "addresses tried", if the probes were limited.</param>
    /// <returns>The facts and their cause; null if no cause is confirmed.</returns>
    public static Diagnosis? Cause(
        Review failed,
        Stage stage,
        List<Probe> probes,
        IEnumerable<Probe> others,
        string scope
    )
    {
        // If a retry went on to read the right entry, the sum depends on something besides the address.
        uint right = stage.RightFor(failed.Attempt.After);
        if (failed.Attempt.Moves.Skip(failed.FirstWrong).Any(move => move.IsRead && move.Address == right))
            return null;
        if (probes is [] || !probes.TrueForAll(probe => probe.ValueAt(stage) is not null))
            return null;
        List<(Walk, uint)> seen =
        [
            .. from probe in probes.Concat(others)
            let value = probe.ValueAt(stage)
            where value is not null
            select (probe.Walk, value.Value),
            (failed.Attempt.After, failed.WrongMove?.Address ?? 0),
        ];
        int addresses = seen.DistinctBy(each => each.Item1.Address).Count();
        return Measure(stage, seen) is { } cause
            ? cause with
            {
                Advice = $"{Facts(failed, stage).Advice} {cause.Advice} "
                    + $"That held for all {addresses} addresses tried{scope}.",
            }
            : null;
    }

    private static string Facts(Stage stage, Walk walk, uint value)
    {
        uint start = stage.RightBase.Of(walk),
            field = stage.FieldOf(walk.Address),
            beyond = value - start;
        bool inside = beyond < AddressBits.PageSize;
        if (stage == Stage.Join)
        {
            string place = inside ? $"the frame + 0x{beyond:x3}" : "not in that frame";
            return $"It found the frame, {Hex(start)}, and returned {Hex(value)}, which is {place}. "
                + $"The offset of {Hex(walk.Address)} is 0x{field:x3}.";
        }

        string where =
            !inside ? "not in"
            : beyond % AddressBits.EntrySize == 0 ? $"entry {beyond / AddressBits.EntrySize} of"
            : $"byte {beyond} of";
        return $"It read {Hex(value)}, which is {where} the {stage.Table}. The {stage.Field} is {field}, "
            + $"so the entry is at {Hex(start)} + {field} * 4.";
    }

    // Subtracts each known base from the MMU's values, and sees whether what is left is made of bits of the address.
    private static Diagnosis? Measure(Stage stage, List<(Walk Walk, uint Value)> seen)
    {
        // Several bases can fit, since a wrong base may itself hold bits of the address. We prefer, in order: the right
        // base plus the right index, however scaled; any base plus exactly one field of the address; and the right base
        // plus anything.
        var (best, fit) = (
            from start in stage.Bases
            let found = BitFit.Of(seen.ConvertAll(each => (each.Walk.Address, each.Value - start.Of(each.Walk))))
            let isRight = start == stage.RightBase
            where found is { Constant: 0 } || (found is { Runs: [], Constant: < AddressBits.PageSize } && isRight)
            let hasRightBits = found.Runs is [var run] && run with { Scale = stage.Bits.Scale } == stage.Bits
            let leavesField = found.Runs is [var run] && (run == stage.Bits || run == Stage.Lower.Bits)
            orderby isRight && hasRightBits descending, leavesField descending, isRight descending, found.Runs.Length
            select (start, found)
        ).FirstOrDefault();
        if (fit is null)
            return null;
        return best == stage.RightBase ? OfField(stage, fit) : new Diagnosis(best.Kind, best.Cause);
    }

    private static Diagnosis OfField(Stage stage, BitFit fit)
    {
        BitRun right = stage.Bits;
        string should = $"it should use {right.High}-{right.Low}.";
        Diagnosis Wrong(string how) => new(stage.FieldMistake, $"Its {stage.Field} {how}");
        return fit.Runs switch
        {
            [] when fit.Constant % right.Scale == 0 =>
                Wrong($"is {fit.Constant / right.Scale} whatever the address; it should be {right}."),
            [] => Wrong($"uses no bit of the address; {should}"),
            [var run] when run.Low == right.Low && (run.High == right.High || IsCutByOverflow(run, right)) =>
                OfScale(stage, run.Scale),
            [var top, var rest]
                when rest == right with { High = right.High - 1 }
                    && top == new BitRun(right.High, right.High, 0 - (right.Scale << (right.High - right.Low))) => new(
                stage.FieldMistake,
                $"Bit {right.High} makes its {(stage == Stage.Join ? "offset" : "index")} negative. Shifting a signed "
                    + "int to the right copies its top bit: keep the address unsigned."
            ),
            [var run] when stage == Stage.Lower && run.High > right.High && run with { High = right.High } == right =>
                new("unmasked-index", $"Its lower index uses {run} of the address; {should} Mask the upper index off."),
            _ => Wrong($"uses {string.Join(" and ", fit.Runs.AsEnumerable())} of the address; {should}"),
        };
    }

    // A large scale pushes the field's top bits out of the 32 bits, so that they seem to be unused.
    private static bool IsCutByOverflow(BitRun run, BitRun right) =>
        run.High < right.High && run.Scale << (run.High - run.Low + 1) == 0;

    private static Diagnosis OfScale(Stage stage, uint scale) =>
        stage == Stage.Join
            ? new("wrong-join", $"It multiplies the offset by {(int)scale}, though the offset counts bytes.")
        : scale == 1 ? new("unscaled-index", "It computes table + index, though entries are 4 bytes each.")
        : scale == 1u << stage.Bits.Low || scale == stage.Bits.Scale << stage.Bits.Low
            ? new("wrong-field", $"Its {stage.Field} starts at the right bit, but is not shifted down to bit 0.")
        : new(
            scale <= LargestEntry ? "entry-size" : "wrong-field",
            $"It computes table + index * {(int)scale}, though entries are 4 bytes each."
        );
}
