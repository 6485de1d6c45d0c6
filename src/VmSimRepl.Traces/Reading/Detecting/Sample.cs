namespace VmSimRepl.Traces;

/// <summary>The first lines of a trace, from which its format is worked out.</summary>
internal sealed class Sample
{
    /// <summary>A line with more numbers than this is part of a list, not a row of a table.</summary>
    public const int MostColumns = 8;

    private const int MostLines = 1000;
    private const int LongLine = 1 << 16;
    private const int QuotedBytes = 60;

    public Sample(ReadOnlySpan<byte> start, string name, TraceInput input)
    {
        (Name, Input) = (name, input);
        while (Lines.Count < MostLines && !start.IsEmpty)
        {
            // A very long line is cut between two numbers, since its start is enough to show the format.
            ReadOnlySpan<byte> whole = LineChunks.TakeLine(ref start);
            int cut = whole.Length > LongLine ? whole[..LongLine].LastIndexOfAny(" \t,;"u8) : 0;
            byte[] line = whole[..(cut > 0 ? cut : whole.Length)].ToArray();
            WithComments.Add(line);
            if (!Cells.IsBlankOrComment(line))
                Lines.Add(line);
        }
    }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    public TraceInput Input { get; }

    public Numerals? Base => (Numerals?)Input.Base;

    public List<byte[]> WithComments { get; } = [];

    public List<byte[]> Lines { get; } = [];

    public bool IsValgrindLog => Lines.Exists(line => LackeyFormat.IsValgrindsOwn(line));

    public static string Text(byte[] line) => Encoding.UTF8.GetString(line);

    public static string Quote(ReadOnlySpan<byte> line) =>
        "'" + string.Concat(
            Encoding
                .UTF8.GetString(line[..Math.Min(line.Length, QuotedBytes)])
                .Select(c => char.IsControl(c) && c != '\t' ? '?' : c)
        ) + (line.Length > QuotedBytes ? "...'" : "'");

    public List<byte[]> Fitting(TraceFormat format) => Lines.FindAll(line => format.Fits(line));

    /// <summary>The address or page of each line that fits the format, as it is written.</summary>
    public List<string> NumbersOf(RowFormat format) =>
        Fitting(format).ConvertAll(line => Cells.Of(line, format.Separator)[format.NumberColumn]);

    public bool IsMostly(TraceFormat format) => 2 * Fitting(format).Count > Lines.Count;

    public InputException UnnamedColumnsError(byte[] line)
    {
        string rest = string.Concat(Enumerable.Repeat(",-", Math.Clamp(Cells.Of(line).Length - 2, 0, MostColumns)));
        return new(
            $"{Name} could be read in several ways: it has columns with no names, as in {Quote(line)}. "
                + $"Name them, as in --columns address,op{rest} or --columns pid,page{rest}. "
                + "For one list of pages use --input pages, and for Dinero's lines --input dinero."
        );
    }
}
