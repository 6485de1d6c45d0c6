using System.Text;

namespace VmSimRepl.Traces;

/// <summary>Finds a row of names above a table.</summary>
internal static class Header
{
    private const int LongestHeader = 2000;

    /// <param name="lines">The first lines, with the comments.</param>
    /// <param name="name">What messages call the file.</param>
    /// <param name="hasPageSize">Whether to take the address, where there is a page too.</param>
    public static RowFormat? Find(List<byte[]> lines, string name, bool hasPageSize)
    {
        // A line of data ends the search. Of the lines above it, the nearest is the likeliest.
        int titles = lines.FindIndex(line =>
            !LineCursor.IsBlankOrComment(line)
            && Cells.Of(line) is var cells
            && 2 * cells.Count(IsNumeric) > cells.Length
        );
        for (int at = Math.Min(titles < 0 ? lines.Count : titles, Titles.MostLines) - 1; at >= 0; at--)
        {
            if (lines[at].Length > LongestHeader || !HasWord(lines[at]))
                continue;
            foreach (byte separator in Cells.Separators)
            {
                if (Of(Sample.Text(lines[at]), separator, lines[(at + 1)..], name, hasPageSize) is { } format)
                    return LineCursor.IsBlankOrComment(lines[at]) ? format : format with { HeaderLine = at + 1 };
            }
        }
        return null;
    }

    // Spares a line of data, such as "0041f7a0 R", the slower tests.
    private static bool HasWord(byte[] line) =>
        Cells
            .Of(line.AsSpan().TrimStart((byte)'#'))
            .Any(cell => cell.Length > 1 && !IsNumeric(cell) && !cell.All(char.IsAsciiHexDigit));

    private static bool IsNumeric(string cell) => cell is [>= '0' and <= '9', ..];

    private static RowFormat? Of(string header, byte separator, List<byte[]> below, string name, bool hasPageSize)
    {
        // "#" is the name of a column of row numbers, or else starts a comment.
        header = header.StartsWith($"#{(char)separator}", StringComparison.Ordinal)
            ? "index" + header[1..]
            : header.TrimStart('#');
        string[] names = Cells.Of(Encoding.UTF8.GetBytes(ColumnNames.Joined(header)), separator);
        Column?[] known = Array.ConvertAll(names, ColumnNames.Named);
        Column[] columns = Array.ConvertAll(known, column => column ?? Column.Other);
        if (names.Any(IsNumeric) || !columns.Any(column => column is Column.Address or Column.Page))
            return null;

        // Words with only spaces between them may be a title: "Page reference string".
        bool isSure = known.Count(column => column is not null) >= 2;
        if (separator == 0 ? names.Length > 1 && !isSure : names.Length < 2)
            return null;

        below = below.FindAll(line => !LineCursor.IsBlankOrComment(line));
        List<string[]> rows = below.ConvertAll(line => Cells.Of(line, separator));
        for (int at = 0; at < columns.Length && !columns.Contains(Column.Op); at++)
        {
            if (columns[at] == Column.Other && rows.TrueForAll(row => Ops.Plain.Has(row.ElementAtOrDefault(at))))
                columns[at] = Column.Op;
        }
        if (columns.Contains(Column.Address) && columns.Contains(Column.Page))
            columns.AsSpan().Replace(hasPageSize ? Column.Page : Column.Address, Column.Other);

        var format = new RowFormat("header's", string.Join(' ', names), columns)
        {
            Separator = separator,
            Ops = Ops.Any,
        };
        bool IsRow(string[] cells) =>
            (isSure && separator != 0 && cells.Length > 1)
            || (cells.Length == columns.Length && IsNumber(Encoding.UTF8.GetBytes(cells[format.NumberColumn])));
        bool IsNumber(byte[] cell) =>
            LineCursor.TryNumber(cell, Numerals.Hex, out _)
            || (!format.HoldsAddresses && LineCursor.TryNumber(cell, Numerals.Letters, out _));
        if (2 * rows.Count(IsRow) <= rows.Count)
            return null;
        return ColumnNames.AreUsable(columns)
            ? format
            : throw new InputException(
                $"{name} could be read in two ways: its header names {ColumnNames.Spelled(columns)}. "
                    + "Say which to use with --columns, and put - for the others."
            );
    }
}
