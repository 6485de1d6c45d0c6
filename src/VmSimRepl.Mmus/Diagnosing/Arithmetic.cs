using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

/// <summary>
/// Explains a wrong read or result. The advice always gives the facts of the failed translation, and names a cause only
/// if that cause also fits every one of many other addresses.
/// </summary>
internal static class Arithmetic
{
    private const int LargestEntry = 32;

    // The probes are the MMU's results for BitFit.Addresses. There are none if the MMU hung.
    public static Diagnosis Explain(Review failed, Stage stage, List<Probe> probes)
    {
        Walk walk = failed.Attempt.After;
        uint value = failed.WrongMove?.Address ?? 0;
        string facts = Facts(stage, walk, value);
        bool inTable = value - stage.RightBase.Of(walk) < AddressBits.PageSize;
        var unexplained = new Diagnosis(inTable || stage == Stage.Join ? stage.FieldMistake : null, facts);

        // An earlier sum may be wrong for other addresses. That hides the later sums, so it is explained first.
        Stage? first = Array.Find(Stage.InOrder, each => probes.Exists(probe => probe.WrongAt == each));
        if (first is null || Array.IndexOf(Stage.InOrder, first) > Array.IndexOf(Stage.InOrder, stage))
            return unexplained;
        if (probes.Exists(probe => probe.Review is not null && probe.WrongAt is null))
            return unexplained;

        List<(Walk, uint)> seen = probes.ConvertAll(probe =>
            (probe.Walk, probe.WrongAt == first ? probe.Review?.WrongMove?.Address ?? 0 : first.RightFor(probe.Walk))
        );
        seen.Add((walk, first == stage ? value : first.RightFor(walk)));
        if (Measure(first, seen) is not { } cause)
            return unexplained;
        string lead = first == stage ? "" : $"Mend the {first.Field} first, which is wrong for other addresses. ";
        return cause with { Advice = $"{facts} {lead}{cause.Advice} That held for all {seen.Count} addresses tried." };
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
            where found is { Constant: 0 } || (found is { Runs: [] } && isRight)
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
            [var run] when run.Low == right.Low && (run.High == right.High || run.Scale > LargestEntry) =>
                OfScale(stage, run.Scale),
            [{ High: 31, Low: 31 } top, var rest]
                when rest == right with { High = 30 } && top.Scale == 0 - (right.Scale << (31 - right.Low)) => new(
                stage.FieldMistake,
                "Bit 31 makes its index negative. Shifting a signed int to the right copies its top bit: keep the "
                    + "address unsigned."
            ),
            [var run] when stage == Stage.Lower && run.High > right.High && run with { High = right.High } == right =>
                new("unmasked-index", $"Its lower index uses {run} of the address; {should} Mask the upper index off."),
            _ => Wrong($"uses {string.Join(" and ", fit.Runs.AsEnumerable())} of the address; {should}"),
        };
    }

    private static Diagnosis OfScale(Stage stage, uint scale) =>
        stage == Stage.Join ? new("wrong-join", $"It multiplies the offset by {scale}, though the offset counts bytes.")
        : scale == 1 ? new("unscaled-index", "It computes table + index, though entries are 4 bytes each.")
        : scale <= LargestEntry
            ? new("entry-size", $"It computes table + index * {scale}, though entries are 4 bytes each.")
        : new("wrong-field", $"Its {stage.Field} starts at the right bit, but is not shifted down to bit 0.");
}
