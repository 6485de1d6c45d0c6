using OxyPlot;
using OxyPlot.Axes;

namespace VmSimRepl.Views;

internal static class ChartAxes
{
    public static string[] Names { get; } = ["auto", "linear", "log", "log-x", "log-y"];

    public static (bool Frames, bool Faults) AreLog(string choice, IReadOnlyList<TraceResult> results)
    {
        double[] frames = [.. results.Select(result => (double)result.Frames).Distinct().Order()],
            faults = [.. results.Select(result => (double)result.Faults).Order()];
        var (logFrames, logFaults) = choice?.Trim().ToLowerInvariant() switch
        {
            // A bar's length means nothing on a log axis.
            "auto" => (AreCrowded(frames, spread: 16), frames.Length > 1 && AreCrowded(faults, spread: 30)),
            "linear" => (false, false),
            "log" => (true, true),
            "log-x" => (true, false),
            "log-y" => (false, true),
            _ => throw new InputException($"'{choice}' is not one of {string.Join(", ", Names)}."),
        };
        return (logFrames, logFaults && faults[0] > 0);
    }

    /// <summary>Makes an axis that shows least to most. It is linear if <paramref name="logBase"/> is null.</summary>
    public static Axis Make(AxisPosition position, string title, int? logBase, double least, double most)
    {
        double margin = Math.Max(1, most - least) * 0.04;
        Axis axis = logBase is { } step
            ? new LogarithmicAxis
            {
                Base = step,
                Title = title + " (log scale)",
                Minimum = Math.Pow(step, Math.Floor(Math.Log(least, step) + 1e-9)) / 1.15,
                Maximum = Math.Max(most * 1.15, least * step),
            }
            : new LinearAxis
            {
                Title = title,
                Minimum = least == 0 ? 0 : least - margin,
                Maximum = most + margin,
                MinimumMajorStep = 1,
            };
        (axis.Position, axis.AxisTitleDistance, axis.MinorTickSize) = (position, 12, 0);

        // A short log axis has ticks between the whole numbers, and those get no label.
        axis.LabelFormatter = value =>
            Math.Abs(value - Math.Round(value)) < 1e-6 ? Spell.Grouped((long)Math.Round(value)) : "";
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, OxyColor.Parse("#e4e4e4"));
        return axis;
    }

    // Crowded values span a wide range, and a linear axis would squeeze a third of them into its first twentieth, or
    // half of them into its first fifth.
    private static bool AreCrowded(double[] sorted, int spread) =>
        sorted[^1] >= spread * sorted[0]
        && (sorted[sorted.Length / 3] <= sorted[^1] / 20 || sorted[(sorted.Length - 1) / 2] <= sorted[^1] / 5);
}
