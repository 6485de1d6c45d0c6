namespace VmSimRepl.Views;

/// <summary>
/// Tables and wrapped prose. The layout never depends on the terminal or on a library's version, because lab files
/// store this text and later releases must print exactly the same.
/// </summary>
internal static class Columns
{
    public const int PageWidth = 79;

    /// <summary>
    /// A table under faint headings. A heading that starts with <c>&gt;</c> aligns its column to the right.
    /// </summary>
    public static IEnumerable<string> Table(string[] headings, IEnumerable<string[]> rows) =>
        Aligned(
            [Array.ConvertAll(headings, heading => Ink.Faint(heading.TrimStart('>'))), .. rows],
            column => headings[column].StartsWith('>')
        );

    /// <summary>Rows whose cells line up. No row may be longer than the first.</summary>
    public static IEnumerable<string> Aligned(List<string[]> rows, Predicate<int>? isRightAligned = null)
    {
        int[] widths =
        [
            .. rows[0].Select((_, column) => rows.Max(row => column < row.Length ? Width(row[column]) : 0)),
        ];
        return rows.Select(row => string.Join("  ", row.Select(Pad)).TrimEnd());

        string Pad(string cell, int column)
        {
            string padding = new(' ', widths[column] - Width(cell));
            return isRightAligned?.Invoke(column) == true ? padding + cell : cell + padding;
        }
    }

    public static IEnumerable<string> Wrap(string prose, string indent = "")
    {
        string line = "";
        foreach (string word in prose.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && indent.Length + Width(line) + 1 + Width(word) > PageWidth)
            {
                yield return indent + line;
                line = "";
            }
            line += line.Length == 0 ? word : " " + word;
        }
        yield return indent + line;
    }

    public static int Width(string text) => Ink.Strip(text).Length;
}
