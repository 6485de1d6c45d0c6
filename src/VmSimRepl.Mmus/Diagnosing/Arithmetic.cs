using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

/// <summary>
/// Explains a wrong read or result. It states the facts of the one translation, and a cause only if that has held on
/// every one of many other addresses.
/// </summary>
internal static class Arithmetic
{
    private const int LargestEntry = 32;

    /// <param name="failed">The translation.</param>
    /// <param name="stage">The sum that it got wrong.</param>
    /// <param name="probes">
    /// How it did on each of <see cref="BitFit.Addresses"/>, mapped; none if that is not known.
    /// </param>
    public static Diagnosis Explain(Review failed, Stage stage, List<Probe> probes)
    {
        Walk walk = failed.Attempt.After;
        uint value = failed.WrongMove?.Address ?? 0;
        string facts = Facts(stage, walk, value);
        bool inTable = value - stage.Bases[0].Of(walk) < AddressBits.PageSize;
        var unexplained = new Diagnosis(stage == Stage.Join ? "wrong-join" : inTable ? "wrong-field" : null, facts);

        // A sum that is wrong for other addresses hides what the later ones would do with those.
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
        uint start = stage.Bases[0].Of(walk),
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

    private static Diagnosis? Measure(Stage stage, List<(Walk Walk, uint Value)> seen)
    {
        var (best, fit) = (
            from start in stage.Bases
            let found = BitFit.Of(seen.ConvertAll(each => (each.Walk.Address, each.Value - start.Of(each.Walk))))
            where found is { Constant: 0 } || (found is { Runs: [] } && start == stage.Bases[0])
            let isRight = start == stage.Bases[0]
            // A wrong base that holds bits of the address can fit too. It wins only if it alone leaves exactly a field.
            orderby isRight
                && found.Runs is [var own]
                && own with { Scale = stage.Bits.Scale } == stage.Bits descending, found.Runs is [var run]
                && (run == stage.Bits || run == Stage.Lower.Bits) descending, isRight descending, found.Runs.Length
            select (start, found)
        ).FirstOrDefault();
        return fit is null ? null
            : best != stage.Bases[0] ? new Diagnosis(best.Kind, best.Cause)
            : OfField(stage, fit);
    }

    private static Diagnosis OfField(Stage stage, BitFit fit)
    {
        BitRun right = stage.Bits;
        string kind = stage == Stage.Join ? "wrong-join" : "wrong-field",
            should = $"it should use {right.High}-{right.Low}.";
        return fit.Runs switch
        {
            [] when fit.Constant % right.Scale == 0 => new(
                kind,
                $"Its {stage.Field} is {fit.Constant / right.Scale} whatever the address; it should be {right}."
            ),
            [] => new(kind, $"Its {stage.Field} uses no bit of the address; {should}"),
            [var run] when run.Low == right.Low && (run.High == right.High || run.Scale > LargestEntry) => OfScale(
                stage,
                run.Scale
            ),
            [{ High: 31, Low: 31 } top, var rest]
                when rest == right with { High = 30 } && top.Scale == 0 - (right.Scale << (31 - right.Low)) => new(
                kind,
                "Bit 31 makes its index negative. Shifting a signed int to the right copies its top bit: keep the "
                    + "address unsigned."
            ),
            [var run] when stage == Stage.Lower && run.High > right.High && run with { High = right.High } == right =>
                new("unmasked-index", $"Its lower index uses {run} of the address; {should} Mask the upper index off."),
            _ => new(
                kind,
                $"Its {stage.Field} uses {string.Join(" and ", fit.Runs.AsEnumerable())} of the address; {should}"
            ),
        };
    }

    private static Diagnosis OfScale(Stage stage, uint scale) =>
        stage == Stage.Join ? new("wrong-join", $"It multiplies the offset by {scale}, though the offset counts bytes.")
        : scale == 1 ? new("unscaled-index", "It computes table + index, though entries are 4 bytes each.")
        : scale <= LargestEntry
            ? new("entry-size", $"It computes table + index * {scale}, though entries are 4 bytes each.")
        : new("wrong-field", $"Its {stage.Field} starts at the right bit, but is not shifted down to bit 0.");
}
