using System.Text.RegularExpressions;

namespace VmSimRepl.Mmus.Tests;

/// <summary>
/// Measures the checker: changes correct MMUs mechanically, and compares each verdict and each claim with what a
/// <see cref="Witness"/> sees. A seeded sample runs by default. VMSIM_MUTANTS=all runs every mutant.
/// </summary>
public sealed class MutationTests(ITestOutputHelper output) : MmuFixture
{
    private const int Sample = 40;

    private static readonly string[][] Swaps =
    [
        ["+", "-", "|", "&", "^"],
        ["*", "/", "%"],
        [">>", "<<"],
        ["==", "!=", ">"],
        ["&&", "||"],
        ["a", "UPT", "upper", "lower", "upperAt", "lowerAt", "at", "table", "frame", "lastPage", "lastFrame"],
    ];

    [Fact]
    public void A_mutant_fails_exactly_if_it_differs_and_every_claim_about_it_is_true()
    {
        (string Body, bool Swapping)[] mutants =
        [
            .. CorrectBodies.SelectMany(body => MutantsOf(body.Replace("Say(a);\n", ""))).Select(body => (body, false)),
            .. MutantsOf(WithFlags).Select(body => (body, true)),
        ];
        new Random(25).Shuffle(mutants);
        bool all = Environment.GetEnvironmentVariable("VMSIM_MUTANTS") == "all";

        List<string> outcomes = [],
            faults = [];
        foreach (var (body, swapping) in mutants.Take(all ? mutants.Length : Sample))
        {
            CheckRun run = Check("csx", body, swapping);
            if (run.Results[0].Status == CheckStatus.Failed)
            {
                outcomes.Add("does not compile");
                continue;
            }
            using var witness = new Witness(Write("csx", body), swapping);
            bool differs = witness.Differs();
            outcomes.Add($"{(differs ? "differs" : "does not differ")}, and {(run.Passed ? "passes" : "fails")}");
            if (differs == run.Passed)
                faults.Add($"{outcomes[^1]}:\n{body}");
            if (run.MainFailure is { Review: { } review, Diagnosis.Advice: var advice })
                faults.AddRange(FalseClaims(advice, review, witness).Select(claim => $"{claim}\nin: {advice}\n{body}"));
        }
        foreach (var (outcome, count) in outcomes.CountBy(outcome => outcome))
            output.WriteLine($"{count} {outcome}");
        Assert.True(faults is [], string.Join("\n\n", faults));
        Assert.Contains("differs, and fails", outcomes);
    }

    /// <summary>Every way to change one operator, number or variable, or to drop one statement or keyword.</summary>
    private static IEnumerable<string> MutantsOf(string body)
    {
        string With(Match part, string other) => body.Remove(part.Index, part.Length).Insert(part.Index, other);
        IEnumerable<string> changed =
            from token in Regex.Matches(body, @"(?<!uint )\b\w+|[-+|&^*/%<>=!]+")
            from other in char.IsAsciiDigit(token.Value[0])
                ? NumbersNear(Convert.ToUInt32(token.Value, token.Value.Contains('x') ? 16 : 10))
                : Array.Find(Swaps, kind => kind.Contains(token.Value)) ?? []
            where !char.IsLetter(other[0]) || Regex.IsMatch(body[..token.Index] + " a UPT", $@"\b{other}\b")
            select With(token, other);
        IEnumerable<string> dropped =
            from pattern in (string[])
                [@"(?m)^(?!uint).*$", @"Fault\([^;]*", @"return (?=T)", @"if \([^;{]*\) ", @"\w+ != 0 && "]
            from part in Regex.Matches(body, pattern)
            select With(part, "");
        return changed.Concat(dropped).Where(mutant => mutant != body).Distinct();
    }

    private static string[] NumbersNear(uint n) =>
        [.. new[] { 0u, n - 1, n + 1, n / 2, (n * 2) + (n & 1), n & (n - 1) }.Except([n]).Select(near => $"{near}")];

    private static IEnumerable<string> FalseClaims(string advice, Review review, Witness witness)
    {
        static uint Number(Match claim, string name) => (uint)long.Parse(claim.Groups[name].Value, null);
        IEnumerable<Sighting> Sightings(bool mapped) => witness.Pairs(0, mapped).Select(pair => pair.First);

        // The sum that the advice is about: its field as the facts name it, and its base and scale.
        string field = Regex.Match(advice, "(?<=The )(upper index|lower index|offset)").Value;
        uint scale = field == "offset" ? 1u : 4;
        uint? Added(Sighting seen) =>
            field == "upper index" ? seen.Reads.Cast<uint?>().FirstOrDefault() - (seen.Walk.UpperEntryAddress & ~0xfffu)
            : field == "lower index"
                ? seen.Reads.Cast<uint?>().FirstOrDefault(at => at != seen.Walk.UpperEntryAddress)
                    - seen.Walk.UpperEntry
            : seen.Result - (seen.Walk.RealAddress & ~0xfffu);
        uint Index(Sighting seen) =>
            field == "upper index" ? seen.Walk.Address >> 22 : (seen.Walk.Address >> 12) & 0x3ff;
        bool Always(Func<Sighting, uint> added) =>
            Sightings(mapped: true).All(seen => (Added(seen) ?? added(seen)) == added(seen));

        (string Pattern, Predicate<Match> Holds)[] claims =
        [
            ("never reads", _ => Sightings(true).Concat(Sightings(false)).All(seen => seen.Reads is [])),
            ("as the starter", _ => Sightings(true).All(seen => seen is { Reads: [], Result: 0 })),
            ("gives the fault handler 0", _ => review.WrongMove is { Kind: MoveKind.Fault, Address: 0 }),
            (
                "(upper index|lower index|offset) (uses|is|starts)",
                claim => field == "" || claim.Groups[1].Value == field
            ),
            (
                @"(It read|and then|and returned|handler) (?<at>0x\w{8})",
                claim => review.WrongMove?.Address == Convert.ToUInt32(claim.Groups["at"].Value, 16)
            ),
            (@"is (?<n>\d+) whatever", claim => Always(_ => Number(claim, "n") * scale)),
            (@"table \+ index \* (?<n>-?\d+)", claim => Always(seen => Index(seen) * Number(claim, "n"))),
            (@"table \+ index,", _ => Always(Index)),
            (
                @"uses (?<bits>bits? .*?) of the address",
                claim =>
                    witness
                        .Pairs(~MaskOf(claim.Groups["bits"].Value), mapped: true)
                        .TrueForAll(pair =>
                            (Added(pair.First) ?? Added(pair.Second)) == (Added(pair.Second) ?? Added(pair.First))
                        )
            ),
            (
                "read (a UPT|an LPT) entry of 0",
                _ => review.Shown.Any(move => move is { Kind: MoveKind.Read, Value: 0 })
            ),
            (
                "was already mapped",
                _ => review.Attempt.WasMapped || review.Shown.Count(move => move.Kind == MoveKind.Fault) > 1
            ),
            ("got no further", _ => review.Attempt.Moves.TrueForAll(move => move.Kind != MoveKind.Return)),
        ];
        return from claim in claims
               from made in Regex.Matches(advice, claim.Pattern)
               where !claim.Holds(made)
               select made.Value;
    }

    private static uint MaskOf(string runs) =>
        Regex.Matches(runs, @"(?<high>\d+)(-(?<low>\d+))?")
            .Select(run => run.Value.Split('-').Select(bit => int.Parse(bit, null)).ToArray())
            .Aggregate(0u, (mask, bits) => mask | (uint)((2UL << bits[0]) - (1UL << bits[^1])));
}
