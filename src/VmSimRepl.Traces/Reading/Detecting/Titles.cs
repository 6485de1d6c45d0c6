namespace VmSimRepl.Traces;

/// <summary>The lines that may stand above the data.</summary>
internal static class Titles
{
    public const int MostLines = 100;

    private const int LongestDataLine = 80;

    public static bool IsRule(ReadOnlySpan<byte> line) => line.Trim("-=+|:, \t"u8).IsEmpty;

    /// <summary>Whether a line above the data is a damaged line of data, which must not pass for a title.</summary>
    public static bool ResemblesData(ReadOnlySpan<byte> line, TraceFormat format)
    {
        string[] fields = Cells.Of(line);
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
        if (format is RowFormat rows && HasItsOp(Cells.Of(line, rows.Separator), rows))
            return true;
        if (line.Length > LongestDataLine || !line.ContainsAnyInRange((byte)'0', (byte)'9'))
            return false;

        for (int i = 0; i < line.Length; i++)
        {
            foreach (byte mend in "0R"u8)
            {
                if (format.Fits([.. line[..i], mend, .. line[(i + 1)..]]))
                    return true;
            }
        }
        return format is RowFormat named && (named with { Ops = Ops.Any }).Fits(line);
    }

    // A header may call a column "write", but then it has a name for the number too.
    private static bool HasItsOp(string[] cells, RowFormat rows) =>
        cells.Length == rows.Columns.Length
        && rows.Ops.Has(cells.ElementAtOrDefault(Array.IndexOf(rows.Columns, Column.Op)))
        && ColumnNames.Named(cells[rows.NumberColumn]) is null;
}
