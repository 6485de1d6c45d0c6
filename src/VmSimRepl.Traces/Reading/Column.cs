namespace VmSimRepl.Traces;

internal enum Column
{
    Other,
    Address,
    Page,
    Op,
    Pid,
}

/// <summary>The names of columns, in --columns and in a header row.</summary>
internal static partial class ColumnNames
{
    // Names are compared by their letters alone, so "R/W" is rw. Names of unused columns help to recognise a header.
    private static readonly (Column Column, string Names)[] Synonyms =
    [
        (
            Column.Address,
            "address addresses addr va vaddr virt virtual virtaddr virtualaddr virtualaddress "
                + "logical logicaladdress memaddr memoryaddress addresshex hexaddress"
        ),
        (Column.Page, "page pages vpn vpage pagenumber pageno pagenum pageid pageindex virtualpage virtualpagenumber"),
        (
            Column.Op,
            "op operation rw readwrite type kind mode access accesstype optype action dirty write iswrite modified"
        ),
        (Column.Pid, "pid process processid proc asid"),
        (Column.Other, "time timestamp tick step index size bytes length pc ip value data cycle cycles"),
    ];

    public static string Spelled(IEnumerable<Column> columns) =>
        string.Join(',', columns.Select(column => column == Column.Other ? "-" : $"{column}".ToLowerInvariant()));

    public static Column[] Parse(string list)
    {
        Column[] columns = Array.ConvertAll(list.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries), name =>
            name == "-"
                ? Column.Other
                : Named(name) ?? throw new InputException($"'{name}' is not a column. Use address, page, op, pid or -.")
        );
        return AreUsable(columns)
            ? columns
            : throw new InputException(
                $"The columns '{list}' need one address or page, and at most one op and one pid."
            );
    }

    public static bool AreUsable(Column[] columns) =>
        columns.Count(column => column is Column.Address or Column.Page) == 1
        && columns.Count(column => column == Column.Op) <= 1
        && columns.Count(column => column == Column.Pid) <= 1;

    public static Column? Named(string name)
    {
        string letters = string.Concat(Bracketed().Replace(name, "").Where(char.IsLetter)).ToLowerInvariant();
        return Array.Find(Synonyms, each => each.Names.Split(' ').Contains(letters)) is { Names: not null } found
            ? found.Column
            : null;
    }

    /// <summary>Turns "Page Number" into "PageNumber", so that splitting at spaces keeps it as one name.</summary>
    public static string JoinTwoWordNames(string header) => TwoWords().Replace(header, "$1$2");

    [GeneratedRegex(@"\(.*\)")]
    private static partial Regex Bracketed();

    [GeneratedRegex(
        @"\b(virtual|logical|memory|page|process|access) (address|number|no|id|index|type|size|length)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TwoWords();
}
