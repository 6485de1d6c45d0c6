namespace VmSimRepl.Traces;

/// <summary>Works out a trace's format from its first lines. An ambiguous trace is refused, not guessed at.</summary>
internal static class FormatDetector
{
    /// <returns>Null if no line of the sample is in any format.</returns>
    public static TraceFormat? Detect(Sample sample)
    {
        if (sample.IsValgrindLog)
            return new LackeyFormat().WhenChosen(sample);
        if (Header.FindColumns(sample) is { } table && !FitsDineroBetter(table, sample))
            return table.WithBase(sample).WithDoubtOfPages(sample);

        TraceFormat? best = null;
        List<byte[]> bestLines = [];
        foreach (TraceFormat format in TraceFormat.All.SelectMany(known => known.Variants(sample)))
        {
            List<byte[]> lines = sample.Fitting(format).FindAll(format.IsTypical);
            if (lines.Count > bestLines.Count)
                (best, bestLines) = (format, lines);
        }
        return best?.WhenDetected(sample, bestLines);
    }

    // A Dinero trace may have a header such as "# type address", but a table's op column cannot hold its labels 2 to 5.
    private static bool FitsDineroBetter(ColumnsFormat table, Sample sample) =>
        table.Columns is [Column.Op, Column.Address, ..]
        && sample.Fitting(new DineroFormat()).Count > sample.Fitting(table).Count;
}
