namespace VmSimRepl.Views;

/// <summary>The views of a trace and of its results.</summary>
public static class TraceViews
{
    /// <summary>Prints results as a table, and points out Belady's anomaly if they show it.</summary>
    /// <param name="results">What <see cref="PageTrace.Run"/> returned.</param>
    public static void Dump(this IEnumerable<TraceResult> results) => Ink.Print(ResultTable.Of([.. results]));

    /// <summary>Prints the textbook grid of frames over time, with faults and victims marked.</summary>
    /// <param name="trace">A trace of up to 1,000 references.</param>
    /// <param name="frames">The number of frames, up to 64.</param>
    /// <param name="policy">A name, or a policy of your own.</param>
    /// <param name="options">The seed of the random policy.</param>
    public static void DumpSteps(this PageTrace trace, int frames, Policy policy, TraceOptions? options = null) =>
        Ink.Print(StepGrid.Of(trace.Steps(frames, policy, options), frames, policy.Name, trace.NameOf));

    /// <summary>Draws faults against frames as an SVG file, with a line for each policy.</summary>
    /// <param name="results">What <see cref="PageTrace.Run"/> returned.</param>
    /// <param name="path">The file to write.</param>
    /// <param name="title">The chart's title.</param>
    public static void Plot(this IEnumerable<TraceResult> results, string path, string title = "Page faults") =>
        OutputFile.Write(path, TextFile.PlainUtf8.GetBytes(FaultChart.Svg([.. results], title)));
}
