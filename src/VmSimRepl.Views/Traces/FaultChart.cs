using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace VmSimRepl.Views;

/// <summary>Faults against frames.</summary>
internal static class FaultChart
{
    private const int MostMarkedPoints = 32;

    // The Okabe-Ito colours, which readers with colour blindness can tell apart. Markers do the same in print.
    private static readonly string[] Colours =
    [
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#cc79a7",
        "#e69f00",
        "#56b4e9",
        "#000000",
    ];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    public static string Svg(IReadOnlyList<TraceResult> results, string title)
    {
        if (results.Count == 0)
            throw new InputException("There are no results to plot.");

        var model = new PlotModel
        {
            Title = $"{Printable(title)} ({Spell.Count(results[0].Accesses, "reference")})",
            TitleFontSize = 16,
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "sans-serif",
            DefaultFontSize = 13,
            Padding = new OxyThickness(16),
            PlotAreaBorderColor = OxyColors.Gray,
        };
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightTop,
                LegendSymbolLength = 28,
                LegendLineSpacing = 10,
            }
        );
        model.Axes.Add(
            WholeAxis(
                AxisPosition.Bottom,
                "Frames",
                results.Min(result => result.Frames),
                results.Max(result => result.Frames)
            )
        );
        model.Axes.Add(WholeAxis(AxisPosition.Left, "Faults", 0, results.Max(result => result.Faults)));
        foreach (var (index, policy) in results.GroupBy(result => result.Policy).Index())
            model.Series.Add(Line(index, policy));
        return SvgExporter.ExportToString(model, 800, 500, isDocument: false, new TextMeasurer());
    }

    private static LinearAxis WholeAxis(AxisPosition position, string title, double least, double most)
    {
        double margin = Math.Max(1, most - least) * 0.04;
        return new LinearAxis
        {
            Position = position,
            Title = title,
            AxisTitleDistance = 12,
            Minimum = least == 0 ? 0 : least - margin,
            Maximum = most + margin,
            MinimumMajorStep = 1,
            MinorTickSize = 0,
            StringFormat = "N0",
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse("#e4e4e4"),
        };
    }

    private static LineSeries Line(int index, IGrouping<string, TraceResult> policy)
    {
        var colour = OxyColor.Parse(Colours[index % Colours.Length]);
        var line = new LineSeries
        {
            Title = Printable(policy.Key),
            Color = colour,
            LineStyle = policy.Key == "opt" ? LineStyle.Dash
                : index < Colours.Length ? LineStyle.Solid
                : LineStyle.LongDashDot,
            MarkerType = policy.Count() <= MostMarkedPoints ? Markers[index % Markers.Length] : MarkerType.None,
            MarkerFill = colour,
            MarkerSize = 4,
        };
        line.Points.AddRange(
            policy.OrderBy(result => result.Frames).Select(result => new DataPoint(result.Frames, result.Faults))
        );
        return line;
    }

    // XML has no way to write most control characters.
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    // The library's own measure is narrower than a browser's sans-serif, and would cut long names off.
    private sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        private const double WidthOfALetter = 0.62;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(
                text.Length * fontSize * WidthOfALetter,
                base.MeasureText(text, fontFamily, fontSize, fontWeight).Height
            );
    }
}
