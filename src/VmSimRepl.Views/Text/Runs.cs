namespace VmSimRepl.Views;

/// <summary>Groups rows into runs, such as consecutive pages in consecutive frames, to shorten a dump.</summary>
internal static class Runs
{
    private const int FoldsFrom = 5;

    public static IEnumerable<List<T>> Split<T>(IEnumerable<T> items, Func<T, T, bool> continues)
    {
        List<T> run = [];
        foreach (T item in items)
        {
            if (run.Count > 0 && !continues(run[^1], item))
            {
                yield return run;
                run = [];
            }
            run.Add(item);
        }
        if (run.Count > 0)
            yield return run;
    }

    /// <summary>
    /// Makes a row for each item, but shows a long run as its first row, "... N more" and its last row.
    /// </summary>
    public static IEnumerable<string[]> Fold<T>(
        IEnumerable<T> items,
        Func<T, T, bool> continues,
        Func<T, string[]> row
    ) =>
        Split(items, continues)
            .SelectMany(run =>
                run.Count < FoldsFrom
                    ? run.Select(row)
                    : [row(run[0]), [Ink.Faint("..."), Ink.Faint($"{Spell.Grouped(run.Count - 2)} more")], row(run[^1])]
            );
}
