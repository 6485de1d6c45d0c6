using System.Text;

namespace VmSimRepl.Traces;

/// <summary>
/// Tells a trace's format from its first lines, and refuses to guess where two would read it differently.
/// </summary>
internal static class FormatDetector
{
    private const int SampleLines = 1000;
    private const int LongestDataLine = 80;

    /// <returns>Null if no line of the sample is in any format.</returns>
    public static TraceFormat? Detect(ReadOnlySpan<byte> start, string name, bool hasPageSize)
    {
        List<byte[]> sample = [];
        while (sample.Count < SampleLines && !start.IsEmpty)
        {
            ReadOnlySpan<byte> line = LineChunks.TakeLine(ref start);
            if (LackeyFormat.IsValgrindsOwn(line))
                return TraceFormat.Named("lackey");
            if (!LineCursor.IsBlankOrComment(line))
                sample.Add(line.ToArray());
        }

        var scratch = new ReferenceBatch(0);
        List<byte[]> best = [];
        TraceFormat? detected = null;
        foreach (TraceFormat format in TraceFormat.All)
        {
            List<byte[]> suggesting = sample.FindAll(line => format.IsSuggestedBy(line, scratch));
            if (suggesting.Count > best.Count)
                (best, detected) = (suggesting, format);
        }

        if (
            detected is AddressesFormat
            && !hasPageSize
            && best.TrueForAll(line => !Fields(line)[0].Contains('x', StringComparison.OrdinalIgnoreCase))
        )
        {
            throw new InputException(
                $"{name} has one decimal number on each line, such as "
                    + $"{Fields(best[0])[0]}, which could be an address or a page number. "
                    + "Say which with --input addresses (and --page-size, if it is not 4096) or --input pages."
            );
        }
        if (
            detected is PagesFormat
            && best.Count > 1
            && best.TrueForAll(line => Fields(line) is ["0" or "1" or "2", _])
        )
            throw new InputException(
                $"{name} could be pairs of page numbers or Dinero's lines. Say "
                    + "which with --input pages or --input dinero."
            );
        return detected;
    }

    /// <summary>Whether a line above the data is a damaged line of data, which must not pass for a title.</summary>
    public static bool ResemblesData(ReadOnlySpan<byte> line, TraceFormat format)
    {
        string[] fields = Fields(line);
        string[] numbers = Array.FindAll(fields, field =>
            field.Any(char.IsAsciiDigit) && field.All(c => char.IsAsciiHexDigit(c) || c == 'x')
        );
        if (numbers.Length > 1 && 2 * numbers.Length > fields.Length)
            return true;
        if (
            fields.Length <= 2
            && fields.Any(field =>
                field.Length >= 7 && char.IsAsciiDigit(field[0]) && field.All(char.IsAsciiLetterOrDigit)
            )
        )
            return true;
        if (fields.Length <= 2 && numbers.Any(number => number.Length >= 7))
            return true;
        if (line.Length > LongestDataLine || !line.ContainsAnyInRange((byte)'0', (byte)'9'))
            return false;

        var scratch = new ReferenceBatch(0);
        for (int i = 0; i < line.Length; i++)
        {
            byte[] mended = line.ToArray();
            mended[i] = (byte)'0';
            if (format.Fits(mended, scratch))
                return true;
        }
        return false;
    }

    public static string[] Fields(ReadOnlySpan<byte> line) =>
        Encoding
            .UTF8.GetString(line)
            .Split('#')[0]
            .Split([' ', '\t', ',', ';', '"', '\u00a0', '\ufeff', '\u001a'], StringSplitOptions.RemoveEmptyEntries);
}
