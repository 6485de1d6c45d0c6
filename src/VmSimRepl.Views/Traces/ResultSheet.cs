namespace VmSimRepl.Views;

/// <summary>One value of a result.</summary>
/// <param name="Heading">Its column in a table. A &gt; at the start aligns the column to the right.</param>
/// <param name="Shown">How a table shows it.</param>
/// <param name="Name">Its name in CSV and JSON; null if they leave it out.</param>
/// <param name="Value">How CSV and JSON write it.</param>
internal sealed record ResultCell(string Heading, string Shown, string? Name = null, string Value = "")
{
    public static ResultCell Count(string heading, string name, long count) =>
        new($">{heading}", Spell.Grouped(count), name, $"{count}");
}

/// <summary>
/// Rows of results as a table, CSV or JSON. Nothing needs escaping: only the command line asks for CSV or JSON, so
/// every policy has a built-in name.
/// </summary>
internal static class ResultSheet
{
    public static IEnumerable<string> Table(IReadOnlyList<ResultCell[]> rows) =>
        Columns.Table(
            [.. rows.MaxBy(row => row.Length)?.Select(cell => cell.Heading) ?? []],
            rows.Select(row => Array.ConvertAll(row, cell => cell.Shown))
        );

    public static IEnumerable<string> Csv(IReadOnlyList<ResultCell[]> rows) =>
        [
            string.Join(',', Named(rows[0]).Select(cell => cell.Name)),
            .. rows.Select(row => string.Join(',', Named(row).Select(cell => cell.Value))),
        ];

    // Written by hand, because loading a JSON library would add a tenth to the time of a long replay.
    public static IEnumerable<string> Json(IReadOnlyList<ResultCell[]> rows) =>
        [
            "[",
            .. rows.Select(
                (row, i) => $"  {{{string.Join(", ", Named(row).Select(Field))}}}{(i < rows.Count - 1 ? "," : "")}"
            ),
            "]",
        ];

    private static IEnumerable<ResultCell> Named(ResultCell[] row) => row.Where(cell => cell.Name is not null);

    // Numbers are the cells that a table aligns to the right.
    private static string Field(ResultCell cell) =>
        $"\"{cell.Name}\": " + (cell.Heading.StartsWith('>') ? cell.Value : $"\"{cell.Value}\"");
}
