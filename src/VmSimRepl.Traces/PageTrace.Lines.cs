namespace VmSimRepl.Traces;

// Reads a file that has an exercise on each line, for --each-line.
public sealed partial class PageTrace
{
    /// <summary>
    /// Makes a trace of each line that holds references. Only titles above the first may hold anything else.
    /// </summary>
    internal static List<(long Line, PageTrace Trace)> EachLine(Func<Stream> open, string name, TraceInput input)
    {
        TraceInput one = ForOneLine(input);
        TraceFormat? format = TraceFormat.ChosenBy(one);
        List<(long, PageTrace)> traces = [];
        foreach (var (number, line) in TraceReader.ChosenLines(open, name, input))
        {
            var info = new TraceInfo();
            var sample = new Sample(line, name, one, number - 1);
            TraceFormat? read = format?.WhenChosen(sample);
            var batch = new ReferenceBatch(info) { PageSize = input.PageBytes };
            if (read?.TryParse(line, batch) != true || batch.Count == 0)
            {
                if (traces is [] && read is not null && Header.MayHold(line, number, read))
                    continue;
                throw new InputException(
                    $"{name}, line {number}: {Sample.Quote(line)} is not a reference string. "
                        + "Choose the lines that are, as in --lines 2..6 or --lines 2,4,6."
                );
            }
            if (traces.Count == TraceLimits.Exercises)
                throw new InputException(
                    $"{name} has more than {Spell.Grouped(traces.Count)} lines, the limit for --each-line. Use --lines."
                );
            info.Describe(read, sample, input.PageBytes);
            traces.Add((number, new([batch.Items], info)));
        }
        return traces.Count > 0 ? traces : throw new InputException($"{name} has no line with references on it.");
    }

    /// <summary>
    /// The settings for one line of such a file, which is a list of pages unless the flags say otherwise.
    /// </summary>
    internal static TraceInput ForOneLine(TraceInput input) =>
        input.Columns is not null || input.Format?.Trim().ToLowerInvariant() is not (null or "pages" or "addresses")
            ? throw new InputException(
                "--each-line reads lists, so it goes only with --input pages or --input addresses."
            )
            : input with
            {
                Format = input.Format ?? (input.PageSize is null ? "pages" : "addresses"),
            };
}
