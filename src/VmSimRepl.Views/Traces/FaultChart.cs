using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace VmSimRepl.Views;

/// <summary>A chart of faults against frames: a line for each policy, or a bar if there is one frame count.</summary>
internal sealed record FaultChart(IReadOnlyList<TraceResult> Results, string Title, string Axes = "auto") : Chart(Title)
{
    private const int MostMarkedPoints = 32;

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    protected override void Draw(PlotModel model, int width)
    {
        if (Results.Count == 0)
            throw new InputException("There are no results to plot.");

        model.Subtitle = Spell.Count(Results[0].Accesses, "reference");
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
        {
            model.Legends.Add(LegendFor(width));
            AddLines(model, policies, logFrames, logFaults);
        }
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

    private void AddLines(PlotModel model, List<TraceResult[]> policies, bool logFrames, bool logFaults)
    {
        var (fewest, most) = (Results.Min(result => result.Frames), Results.Max(result => result.Frames));
        model.Axes.Add(ChartAxes.Make(AxisPosition.Bottom, "Frames", logFrames ? 2 : null, fewest, most));
        model.Axes.Add(FaultAxis(AxisPosition.Left, logFaults));

        // Where one line covers another, the line beneath is drawn wider and the line on top is dashed, so both show.
        Func<TraceResult[], TraceResult[], bool> covers = CoverTest(logFaults);
        int[] depths = new int[policies.Count];
        for (int under = policies.Count - 1; under >= 0; under--)
        {
            for (int over = under + 1; over < policies.Count; over++)
            {
                if (covers(policies[over], policies[under]))
                    depths[under] = Math.Max(depths[under], depths[over] + 1);
            }
        }
        foreach (var (index, policy) in policies.Index())
        {
            LineSeries line = Line(index, policy, depths[index] * Math.Min(4, 8.0 / Math.Max(1, depths.Max())));
            List<TraceResult[]> beneath = policies[..index];
            if (beneath.Exists(under => covers(policy, under)))
                line.LineStyle = LineStyle.Dash;
            if (beneath.Find(under => under.Select(Point).SequenceEqual(policy.Select(Point))) is [var same, ..])
                line.Title += $" (= {Printable(same.Policy)})";
            model.Series.Add(line);
        }
    }

    // One line covers another if, at four points in five, they are within 1/200 of the chart's height.
    private Func<TraceResult[], TraceResult[], bool> CoverTest(bool isLog)
    {
        double Height(TraceResult result) => isLog ? Math.Log(result.Faults) : result.Faults;
        double near = (Results.Max(Height) - (isLog ? Results.Min(Height) : 0)) / 200;
        return (over, under) =>
            5 * over.Zip(under).Count(pair => Math.Abs(Height(pair.First) - Height(pair.Second)) <= near)
            >= 4 * under.Length;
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
}
