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
            && 2 * cells.Count(cell => char.IsAsciiDigit(cell[0])) > cells.Length
        );
        return (
            from at in Enumerable.Range(0, Math.Min(titles < 0 ? lines.Count : titles, Titles.MostLines)).Reverse()
            where lines[at].Length <= LongestHeader
            from separator in Cells.Separators
            select Of(Encoding.UTF8.GetString(lines[at]), separator, lines[(at + 1)..], name, hasPageSize)
        ).FirstOrDefault(format => format is not null);
    }

    private static RowFormat? Of(string header, byte separator, List<byte[]> below, string name, bool hasPageSize)
    {
        // "#" is the name of a column of row numbers, or else starts a comment.
        header = header.StartsWith($"#{(char)separator}", StringComparison.Ordinal)
            ? "index" + header[1..]
            : header.TrimStart('#');
        string[] names = Cells.Of(Encoding.UTF8.GetBytes(ColumnNames.Joined(header)), separator);
        Column?[] known = Array.ConvertAll(names, ColumnNames.Named);
        Column[] columns = Array.ConvertAll(known, column => column ?? Column.Other);
        if (
            !columns.Any(column => column is Column.Address or Column.Page)
            || names.Any(each => each is [>= '0' and <= '9', ..])
        )
            return null;

        // Words with only spaces between them may be a title: "Page reference string".
        if (separator == 0 ? names.Length > 1 && known.Count(column => column is not null) < 2 : names.Length < 2)
            return null;

        below = below.FindAll(line => !LineCursor.IsBlankOrComment(line));
        List<string[]> rows = below.ConvertAll(line => Cells.Of(line, separator));
        bool HoldsOps(int at) =>
            rows.TrueForAll(row => at < row.Length && Ops.Plain.Of(Encoding.UTF8.GetBytes(row[at])) != Op.Unknown);
        if (
            !columns.Contains(Column.Op)
            && Enumerable.Range(0, columns.Length).FirstOrDefault(at => columns[at] == Column.Other && HoldsOps(at), -1)
                is >= 0
                    and int op
        )
            columns[op] = Column.Op;
        if (columns.Contains(Column.Address) && columns.Contains(Column.Page))
            columns.AsSpan().Replace(hasPageSize ? Column.Page : Column.Address, Column.Other);

        var format = new RowFormat("header's", string.Join(' ', names), columns)
        {
            Separator = separator,
            Ops = Ops.Any,
        };
        var numbersOnly = format with
        {
            Columns = [.. columns.Select((column, at) => at == format.NumberColumn ? column : Column.Other)],
        };
        var lettered = numbersOnly with { Numerals = Numerals.Letters };
        if (
            2 * below.Count(line => numbersOnly.Fits(line) || (!format.HoldsAddresses && lettered.Fits(line)))
            <= below.Count
        )
            return null;
        return ColumnNames.AreUsable(columns)
            ? format
            : throw new InputException(
                $"{name} could be read in two ways: its header names {ColumnNames.Spelled(columns)}. "
                    + "Say which to use with --columns, and put - for the others."
            );
    }
}
