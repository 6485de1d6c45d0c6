using System.Text.RegularExpressions;

namespace VmSimRepl.Traces;

internal enum Column
{
    Other,
    Address,
    Page,
    Op,
    Pid,
}

/// <summary>How addresses or pages are written. A number after 0x is always hex.</summary>
internal enum Numerals
{
    /// <summary>As decimal, where every number seen so far has had 0x.</summary>
    Prefixed,
    Decimal = 10,
    Hex = 16,
    Letters = 26,
}

/// <summary>The names of columns, in --columns and in a header row.</summary>
internal static partial class ColumnNames
{
    // In letters only. The other columns are here so that a row of them is known for a header.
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
        string letters = string.Concat(Remark().Replace(name, "").Where(char.IsLetter)).ToLowerInvariant();
        return Array.Find(Synonyms, each => each.Names.Split(' ').Contains(letters)) is { Names: not null } found
            ? found.Column
            : null;
    }

    /// <summary>Joins names of two words, for a header whose cells only spaces divide.</summary>
    public static string Joined(string header) => TwoWords().Replace(header, "$1$2");

    [GeneratedRegex(@"\(.*\)")]
    private static partial Regex Remark();

    [GeneratedRegex(
        @"\b(virtual|logical|memory|page|process|access) (address|number|no|id|index|type|size|length)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TwoWords();
}
