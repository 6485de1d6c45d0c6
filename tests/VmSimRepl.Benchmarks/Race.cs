using System.Globalization;

namespace VmSimRepl.Benchmarks;

/// <summary>Two shell commands, timed in turns so that a busy computer slows both alike.</summary>
/// <param name="Work">What is measured.</param>
/// <param name="Ours">The command that is measured.</param>
/// <param name="Against">What it is measured against.</param>
/// <param name="Baseline">That command.</param>
/// <param name="SameAnswer">Whether both must end in the same line of output.</param>
/// <param name="Pairs">How many turns each gets, after one to warm up.</param>
/// <param name="TimesItself">Whether the command's last line gives the seconds of the part that is measured.</param>
internal sealed record Race(
    string Work,
    string Ours,
    string Against,
    string Baseline,
    bool SameAnswer = false,
    int Pairs = 3,
    bool TimesItself = false
)
{
    public const string Heading =
        "| Work | Against | Ratio | Seconds | MB | Baseline's MB |\n|---|---|--:|--:|--:|--:|";

    public string Run(Workbench bench)
    {
        List<(Measurement Ours, Measurement Baseline)> pairs =
        [
            .. Enumerable.Range(0, Pairs + 1).Select(_ => (MeasureOurs(bench), bench.Measure(Baseline))).Skip(1),
        ];
        var (ours, baseline) = pairs[0];
        if (SameAnswer && ours.LastLine != baseline.LastLine)
            throw new InvalidOperationException($"{Work}: '{ours.LastLine}' against '{baseline.LastLine}'");

        double Median(Func<(Measurement Ours, Measurement Baseline), double> figure) =>
            pairs.Select(figure).Order().ElementAt(Pairs / 2);
        return $"| {Work} | {Against} | {Median(pair => pair.Ours.Seconds / pair.Baseline.Seconds):0.00} | {Median(pair => pair.Ours.Seconds):0.00} "
            + $"| {Median(pair => pair.Ours.Megabytes):0} | {Median(pair => pair.Baseline.Megabytes):0} |";
    }

    private Measurement MeasureOurs(Workbench bench)
    {
        Measurement whole = bench.Measure(Ours);
        return TimesItself
            ? whole with
            {
                Seconds = double.Parse(whole.LastLine, CultureInfo.InvariantCulture),
            }
            : whole;
    }
}
