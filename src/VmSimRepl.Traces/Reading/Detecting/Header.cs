namespace VmSimRepl.Traces;

/// <summary>The lines above a trace's data: titles, a row of column names, and a rule of dashes.</summary>
internal static class Header
{
    public const int MostLines = 100;

    private const int LongestRowOfNames = 2000;
    private const int LongestDataLine = 80;
    private const int LongNumber = 7;

    /// <summary>Finds a row of column names, such as "pid,op,page"; null if there is none.</summary>
    public static ColumnsFormat? FindColumns(Sample sample)
    {
        // Search upwards from the first line of data, since the nearest line is the likeliest.
        List<byte[]> lines = sample.WithComments;
        int data = lines.FindIndex(IsMostlyNumbers);
        for (int at = Math.Min(data < 0 ? lines.Count : data, MostLines) - 1; at >= 0; at--)
        {
            if (lines[at].Length > LongestRowOfNames || !HasWord(lines[at]))
                continue;
            foreach (byte separator in Cells.Separators)
            {
                if (TableBelow(at, separator, sample) is { } table)
                    return Cells.IsBlankOrComment(lines[at]) ? table : table with { HeaderLine = at + 1 };
            }
        }
        return null;
    }

    /// <summary>Whether a line above the data may be skipped. Damaged data must not pass for a title.</summary>
    public static bool MayHold(ReadOnlySpan<byte> line, long lineNumber, TraceFormat format)
    {
        // Below the column names there is no title, but there may be a rule such as |---|---|.
        if (format is ColumnsFormat { HeaderLine: > 0 and int names } && lineNumber > names && !IsRule(line))
            return false;
        return !HasNumbersLikeData(Cells.Of(line)) && !HasOpLikeData(line, format) && !AlmostFits(line, format);
    }

    private static ColumnsFormat? TableBelow(int at, byte separator, Sample sample)
    {
        if (ColumnsNamedIn(Sample.Text(sample.WithComments[at]), separator) is not { } known)
            return null;

        // Words with only spaces between them may be a title, such as "Page reference string".
        bool isSure = known.Count(column => column is not null) >= 2;
        if (separator == Cells.AnyGap ? known.Length > 1 && !isSure : known.Length < 2)
            return null;

        List<string[]> rows = sample
            .WithComments[(at + 1)..]
            .FindAll(line => !Cells.IsBlankOrComment(line))
            .ConvertAll(line => Cells.Of(line, separator));
        var table = new ColumnsFormat(ColumnsToUse(known, rows, sample.Input)) { Separator = separator };
        bool IsRow(string[] cells) =>
            (isSure && separator != Cells.AnyGap && cells.Length > 1)
            || (cells.Length == known.Length && IsNumber(Encoding.UTF8.GetBytes(cells[table.NumberColumn])));
        bool IsNumber(byte[] cell) =>
            Numbers.TryParse(cell, Numerals.Hex, out _)
            || (!table.HoldsAddresses && Numbers.TryParse(cell, Numerals.Letters, out _));
        if (2 * rows.Count(IsRow) <= rows.Count)
            return null;
        return ColumnNames.AreUsable(table.Columns)
            ? table
            : throw new InputException(
                $"{sample.Name} could be read in two ways: its header names {ColumnNames.Spelled(table.Columns)}. "
                    + "Say which to use with --columns, and put - for the others."
            );
    }

    /// <returns>Each name's column, or null for an unknown name. No array if the line cannot be a header row.</returns>
    private static Column?[]? ColumnsNamedIn(string line, byte separator)
    {
        // In "#,vpn" the # names a column of row numbers. In "# pid page" it starts a comment.
        line = line is ['#', var next, ..] && next == separator ? "index" + line[1..] : line.TrimStart('#');
        string[] names = Cells.Of(Encoding.UTF8.GetBytes(ColumnNames.JoinTwoWordNames(line)), separator);
        Column?[] known = Array.ConvertAll(names, ColumnNames.Named);
        return !names.Any(StartsWithDigit) && known.Any(name => name is Column.Address or Column.Page) ? known : null;
    }

    private static Column[] ColumnsToUse(Column?[] known, List<string[]> rows, TraceInput input)
    {
        // If no name means "op", an unused column that holds only reads and writes is the op.
        Column[] columns = Array.ConvertAll(known, column => column ?? Column.Other);
        for (int at = 0; at < columns.Length && !columns.Contains(Column.Op); at++)
        {
            if (columns[at] == Column.Other && rows.TrueForAll(row => Ops.Plain.Has(row.ElementAtOrDefault(at))))
                columns[at] = Column.Op;
        }

        // Given both an address and a page, use the page, unless there is a --page-size to apply.
        if (columns.Contains(Column.Address) && columns.Contains(Column.Page))
            columns.AsSpan().Replace(input.PageSize is null ? Column.Address : Column.Page, Column.Other);
        return columns;
    }

    private static bool StartsWithDigit(string cell) => cell is [>= '0' and <= '9', ..];

    private static bool IsRule(ReadOnlySpan<byte> line) => line.Trim("-=+|:, \t"u8).IsEmpty;

    private static bool IsMostlyNumbers(byte[] line) =>
        !Cells.IsBlankOrComment(line) && Cells.Of(line) is var cells && 2 * cells.Count(StartsWithDigit) > cells.Length;

    // A quick test that spares a line of data, such as "0041f7a0 R", the slower ones.
    private static bool HasWord(byte[] line) =>
        Cells
            .Of(line.AsSpan().TrimStart((byte)'#'))
            .Any(cell => cell.Length > 1 && !StartsWithDigit(cell) && !cell.All(char.IsAsciiHexDigit));

    // Mostly numbers, as in "1 2 oops 3", or one long number, perhaps damaged, as in "0041f7zz R".
    private static bool HasNumbersLikeData(string[] cells)
    {
        bool IsNumber(string cell) => cell.Any(char.IsAsciiDigit) && cell.All(c => char.IsAsciiHexDigit(c) || c == 'x');
        bool IsLongNumber(string cell) =>
            cell.Length >= LongNumber
            && (IsNumber(cell) || (StartsWithDigit(cell) && cell.All(char.IsAsciiLetterOrDigit)));
        int numbers = cells.Count(IsNumber);
        return (numbers > 1 && 2 * numbers > cells.Length) || (cells.Length <= 2 && cells.Any(IsLongNumber));
    }

    // "n/a R" is damaged data. "address write" is not, although "write" is an op, because "address" names a column.
    private static bool HasOpLikeData(ReadOnlySpan<byte> line, TraceFormat format) =>
        format is RowFormat rows
        && Cells.Of(line, rows.Separator) is var cells
        && cells.Length == rows.Columns.Length
        && rows.Ops.Has(cells.ElementAtOrDefault(Array.IndexOf(rows.Columns, Column.Op)))
        && ColumnNames.Named(cells[rows.NumberColumn]) is null;

    // The line would fit with one byte changed, as "X 1000" would, or if rarer ops such as "fetch" were allowed.
    private static bool AlmostFits(ReadOnlySpan<byte> line, TraceFormat format)
    {
        if (line.Length > LongestDataLine || !line.ContainsAnyInRange((byte)'0', (byte)'9'))
            return false;
        for (int i = 0; i < line.Length; i++)
        {
            foreach (byte replacement in "0R"u8)
            {
                if (format.Fits([.. line[..i], replacement, .. line[(i + 1)..]]))
                    return true;
            }
        }
        return format is RowFormat rows && (rows with { Ops = Ops.Any }).Fits(line);
    }
}
