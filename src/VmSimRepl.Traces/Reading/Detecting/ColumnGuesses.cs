namespace VmSimRepl.Traces;

/// <summary>What each column of a table with no known names could hold, judged by its values.</summary>
/// <param name="rows">At least one row, and all of one width.</param>
internal sealed class ColumnGuesses(Sample sample, List<string[]> rows)
{
    private const int None = -1;
    private const int MostForLikeliest = 6;
    private const int MostProcesses = 64;
    private const int LongestProcessName = 6;

    // Smaller numbers are taken for pages, unless there is another sign. Textbooks' pages have at least this many
    // bytes.
    private const ulong SmallestAddress = 256;

    private readonly string[][] _columns = [.. rows[0].Select((_, at) => rows.Select(row => row[at]).ToArray())];

    /// <summary>Whether some columns are in hex and others are not, which no list would be.</summary>
    public bool MixesBases => _columns.DistinctBy(column => column.Any(ShowsHex)).Count() > 1;

    public static bool IsDecimal(string cell) => cell is [_, ..] && cell.All(char.IsAsciiDigit);

    public static bool MayBeAddresses(IEnumerable<string> cells, Sample sample) =>
        sample.Input.PageSize is not null
        || cells.Any(cell =>
            Numbers.HasPrefix(cell)
            || ValueOf(cell, ShowsHex(cell) ? Numerals.Hex : Numerals.Decimal) >= SmallestAddress
        );

    /// <summary>
    /// The likeliest first: several readings for the likeliest column, and one for each of the next two.
    /// </summary>
    public IEnumerable<Reading> Readings()
    {
        int[] all = [.. Enumerable.Range(0, _columns.Length)],
            used = Array.FindAll(all, at => !CountsRows(_columns[at])),
            ops = Array.FindAll(used, at => _columns[at].All(Ops.Any.Has)),
            opWords = Array.FindAll(ops, at => !_columns[at].All(IsDecimal)),
            pids = [.. used.Except(opWords).Where(at => MayBeProcesses(_columns[at]))];

        // The references are in the column that the header names, or else that looks like hex, or else that varies
        // most.
        string[]? names = sample.NamesAbove(all.Length);
        IEnumerable<int> numbers =
            from at in (used.Except(ops).Any() ? used.Except(ops) : all.Except(opWords))
            let column = _columns[at]
            where column.All(cell => (ValueOf(cell, Numerals.Hex) ?? ValueOf(cell, Numerals.Letters)) is not null)
            let isNamed = ColumnNames.Named(names?[at] ?? "") is Column.Address or Column.Page
            orderby (isNamed, column.Any(ShowsHex), column.Distinct().Count(), at) descending
            select at;
        IEnumerable<Reading> ReadingsOf(int number) =>
            from op in opWords is [] ? ops.Except([number]).Append(None) : opWords
            from pid in pids.Except([number, op]).Append(None)
            from kind in KindsOf(_columns[number])
            orderby (op == None ? 1 : 0) + (pid == None ? 1 : 0), op == None
            let roles = all.Select(at =>
                at == number ? kind.Column
                : at == op ? Column.Op
                : at == pid ? Column.Pid
                : Column.Other
            )
            select ReadingWith(ColumnNames.Spelled(roles), kind.Base);

        IEnumerable<Reading> readings = numbers
            .Take(3)
            .SelectMany((number, rank) => ReadingsOf(number).Take(rank == 0 ? MostForLikeliest : 1));
        bool mayBeDinero = all.Length <= 3 && _columns[1].Any(cell => cell.Length >= 4 || ShowsHex(cell));
        return mayBeDinero ? readings.Append(new("--input dinero", sample.Input with { Format = "dinero" })) : readings;
    }

    private static ulong? ValueOf(string cell, Numerals numerals) =>
        Numbers.TryParse(Encoding.UTF8.GetBytes(cell), numerals, out ulong number) ? number : null;

    private static bool ShowsHex(string cell) =>
        ValueOf(cell, Numerals.Hex) is not null && (!IsDecimal(cell) || Numbers.IsPadded(cell));

    // A column that counts 1, 2, 3... numbers the rows, and is neither a page nor a process.
    private static bool CountsRows(string[] column) =>
        column is ["0" or "1", _, _, ..]
        && column.Index().All(cell => cell.Item == $"{cell.Index + column[0][0] - '0'}");

    private static bool MayBeProcesses(string[] column) =>
        !column.Any(cell => cell.Length > LongestProcessName || Numbers.HasPrefix(cell))
        && column.Distinct().Count() <= Math.Clamp(column.Length - 1, 2, MostProcesses);

    private (Column Column, int? Base)[] KindsOf(string[] column) =>
        !MayBeAddresses(column, sample) ? [(Column.Page, null)]
        : column.Any(cell => ShowsHex(cell) && ValueOf(cell, Numerals.Hex) >= (ulong)sample.Input.PageBytes)
            ? [(Column.Address, null)]
        : column.Any(ShowsHex) || sample.Base is not null ? [(Column.Address, null), (Column.Page, null)]
        : [(Column.Page, null), (Column.Address, 10), (Column.Address, 16)];

    private Reading ReadingWith(string columns, int? numberBase) =>
        new(
            $"--columns {columns}" + (numberBase is null ? "" : $" --base {numberBase}"),
            sample.Input with { Columns = columns, Base = numberBase ?? sample.Input.Base }
        );
}
