using System.Text;

namespace VmSimRepl.Traces;

/// <summary>The first lines of a trace, and what they show of its shape and its numbers.</summary>
internal sealed class Sample
{
    private const int MostLines = 1000;
    private const int LongLine = 1 << 16;
    private const int QuotedBytes = 60;

    public Sample(ReadOnlySpan<byte> start)
    {
        while (Lines.Count < MostLines && !start.IsEmpty)
        {
            // The start of a very long list shows all that its end would.
            ReadOnlySpan<byte> whole = LineChunks.TakeLine(ref start);
            int cut = whole.Length > LongLine ? whole[..LongLine].LastIndexOfAny(" \t,;"u8) : 0;
            byte[] line = whole[..(cut > 0 ? cut : whole.Length)].ToArray();
            WithComments.Add(line);
            if (!LineCursor.IsBlankOrComment(line))
                Lines.Add(line);
        }
    }

    public List<byte[]> WithComments { get; } = [];

    public List<byte[]> Lines { get; } = [];

    public bool IsValgrindLog => Lines.Exists(line => LackeyFormat.IsValgrindsOwn(line));

    public static bool HasPrefix(string number) => number.Contains('x', StringComparison.OrdinalIgnoreCase);

    public static bool HasLetter(string number) => !HasPrefix(number) && number.Any(char.IsAsciiLetter);

    public static bool IsPadded(string number) => number is ['0', ..] and { Length: 8 or 16 } && !HasPrefix(number);

    public static string Text(byte[] line) => Encoding.UTF8.GetString(line);

    public static string Quote(ReadOnlySpan<byte> line) =>
        "'" + string.Concat(
            Encoding
                .UTF8.GetString(line[..Math.Min(line.Length, QuotedBytes)])
                .Select(c => char.IsControl(c) && c != '\t' ? '?' : c)
        ) + (line.Length > QuotedBytes ? "...'" : "'");

    /// <summary>The lines that a format could read, in some base.</summary>
    public List<byte[]> Fitting(TraceFormat format) => Lines.FindAll(line => format.Fits(line));

    /// <summary>The addresses or pages of those lines.</summary>
    public List<string> Numbers(RowFormat format) =>
        Fitting(format).ConvertAll(line => Cells.Of(line, format.Separator)[format.NumberColumn]);

    /// <summary>Whether most lines are in a format.</summary>
    public bool IsMostly(TraceFormat format) => 2 * Fitting(format).Count > Lines.Count;
}
