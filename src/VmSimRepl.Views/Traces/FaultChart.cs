using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace VmSimRepl.Views;

/// <summary>Faults against frames: a line for each policy or, with one number of frames, a bar.</summary>
/// <param name="Results">At least one.</param>
/// <param name="Title">What it shows.</param>
/// <param name="Axes">One of <see cref="ChartAxes.Names"/>.</param>
internal sealed record FaultChart(IReadOnlyList<TraceResult> Results, string Title, string Axes = "auto")
{
    private const int TitleSize = 16;
    private const int NarrowWidth = 600;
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

    /// <summary>Told of each chart that a script has drawn.</summary>
    public static Action<FaultChart>? Watcher { get; set; }

    public string Svg(int width, int height)
    {
        if (Results.Count == 0)
            throw new InputException("There are no results to plot.");

        var model = new PlotModel
        {
            Title = Fitted(Printable(Title), width),
            Subtitle = Spell.Count(Results[0].Accesses, "reference"),
            TitleFontSize = TitleSize,
            SubtitleFontSize = 13,
            Background = OxyColors.White,
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "sans-serif",
            DefaultFontSize = 13,
            Padding = new OxyThickness(12, 12, 24, 12),
            PlotAreaBorderColor = OxyColors.Gray,
            TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
            ClipTitle = false,
        };
        List<TraceResult[]> policies =
        [
            .. Results
                .GroupBy(result => result.Policy)
                .Select(policy => policy.OrderBy(result => result.Frames).ToArray()),
        ];
        var (logFrames, logFaults) = ChartAxes.AreLog(Axes, Results);
        if (Results.All(result => result.Frames == Results[0].Frames))
            AddBars(model, policies, logFaults);
        else
            AddLines(model, policies, logFrames, logFaults, legendBelow: width < NarrowWidth);
        return SvgExporter.ExportToString(model, width, height, isDocument: false, new TextMeasurer());
    }

    private Axis FaultAxis(AxisPosition position, bool isLog, double room = 1) =>
        ChartAxes.Make(
            position,
            "Faults",
            isLog ? 10 : null,
            isLog ? Results.Min(result => result.Faults) : 0,
            room * Results.Max(result => result.Faults)
        );

    private void AddBars(PlotModel model, List<TraceResult[]> policies, bool isLog)
    {
        model.Subtitle += $", {Spell.Count(Results[0].Frames, "frame")}";
        var names = new CategoryAxis
        {
            Position = AxisPosition.Left,
            StartPosition = 1,
            EndPosition = 0,
            TickStyle = TickStyle.None,
            GapWidth = 0.5,
        };
        names.Labels.AddRange(policies.Select(policy => Printable(policy[0].Policy)));
        Axis faults = FaultAxis(AxisPosition.Bottom, isLog, room: isLog ? 4 : 1.3);
        faults.IntervalLength = 100;
        var bars = new BarSeries
        {
            LabelFormatString = "{0:N0}",
            LabelMargin = 6,
            BaseValue = faults.Minimum,
        };
        bars.Items.AddRange(policies.Select((policy, i) => new BarItem(policy[0].Faults) { Color = ColourOf(i) }));
        model.Axes.Add(names);
        model.Axes.Add(faults);
        model.Series.Add(bars);
    }

    private void AddLines(
        PlotModel model,
        List<TraceResult[]> policies,
        bool logFrames,
        bool logFaults,
        bool legendBelow
    )
    {
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = legendBelow ? LegendPosition.BottomCenter : LegendPosition.RightTop,
                LegendOrientation = legendBelow ? LegendOrientation.Horizontal : LegendOrientation.Vertical,
                LegendSymbolLength = 28,
                LegendLineSpacing = 6,
            }
        );
        model.Axes.Add(
            ChartAxes.Make(
                AxisPosition.Bottom,
                "Frames",
                logFrames ? 2 : null,
                Results.Min(result => result.Frames),
                Results.Max(result => result.Frames)
            )
        );
        model.Axes.Add(FaultAxis(AxisPosition.Left, logFaults));

        // A line is wider than each later one that would cover it, and so shows on both sides of that.
        double Height(long faults) => logFaults ? Math.Log(faults) : faults;
        double near =
            (
                Height(Results.Max(result => result.Faults))
                - (logFaults ? Height(Results.Min(result => result.Faults)) : 0)
            ) / 200;
        bool Covers(TraceResult[] over, TraceResult[] under) =>
            5 * over.Zip(under).Count(pair => Math.Abs(Height(pair.First.Faults) - Height(pair.Second.Faults)) <= near)
            >= 4 * under.Length;
        int[] depths = new int[policies.Count];
        for (int under = policies.Count - 1; under >= 0; under--)
        {
            for (int over = under + 1; over < policies.Count; over++)
                depths[under] = Math.Max(depths[under], Covers(policies[over], policies[under]) ? depths[over] + 1 : 0);
        }
        foreach (var (index, policy) in policies.Index())
        {
            LineSeries line = Line(
                index,
                policy,
                extraWidth: depths[index] * Math.Min(4, 8.0 / Math.Max(1, depths.Max()))
            );

            // The one beneath also shows through the gaps, and the legend says which are the same throughout.
            if (policies[..index].Exists(under => Covers(policy, under)))
                line.LineStyle = LineStyle.Dash;
            if (
                policies[..index].Find(other => other.Select(Point).SequenceEqual(policy.Select(Point)))
                is [var same, ..]
            )
                line.Title += $" (= {Printable(same.Policy)})";
            model.Series.Add(line);
        }
    }

    private static DataPoint Point(TraceResult result) => new(result.Frames, result.Faults);

    private static LineSeries Line(int index, TraceResult[] policy, double extraWidth)
    {
        var line = new LineSeries
        {
            Title = Printable(policy[0].Policy),
            Color = ColourOf(index),
            StrokeThickness = 2 + extraWidth,
            LineJoin = LineJoin.Round,
            LineStyle = policy[0].Policy == "opt" ? LineStyle.Dash
                : index < Colours.Length ? LineStyle.Solid
                : LineStyle.LongDashDot,
            MarkerType = policy.Length <= MostMarkedPoints ? Markers[index % Markers.Length] : MarkerType.None,
            MarkerFill = ColourOf(index),
            MarkerSize = 4 + (0.7 * extraWidth),
        };
        line.Points.AddRange(policy.Select(Point));
        return line;
    }

    private static OxyColor ColourOf(int index) => OxyColor.Parse(Colours[index % Colours.Length]);

    private static string Fitted(string title, int width) =>
        (int)(width / (TitleSize * TextMeasurer.WidthOfALetter * 1.1)) is var most && title.Length > most
            ? PlainText.Storable(title[..(most - 3)]) + "..."
            : title;

    // XML has no way to write most control characters.
    private static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    // The library's own measure is smaller than a browser's sans-serif, and would cut long names off.
    private sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public const double WidthOfALetter = 0.62;
        private const double HeightOfALine = 1.2;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(text.Length * fontSize * WidthOfALetter, fontSize * HeightOfALine);
    }
}
