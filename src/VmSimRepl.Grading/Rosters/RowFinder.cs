namespace VmSimRepl.Grading;

/// <summary>The rows of a roster that fit a hand-in best.</summary>
/// <param name="Unexplained">The words of the hand-in's name that those rows do not account for.</param>
/// <param name="IsGuess">Whether the fit is too weak to go unmentioned, such as a first name alone.</param>
internal sealed record Fit(List<RosterRow> Rows, string[] Unexplained, bool IsGuess);

/// <summary>
/// Finds a student's row by an id, a user name or a name in a path. Both sides are cut into words, so that "King, Ada",
/// ada_king and kingada are all the same name.
/// </summary>
internal sealed partial class RowFinder
{
    private const int MostWords = 8;

    // This encoding has no accented Latin letters, so it turns ü into u. Normalize cannot, without the ICU library.
    private static readonly Encoding Unaccented = CodePagesEncodingProvider.Instance.GetEncoding(1251) ?? Encoding.UTF8;

    // The text of each clue is its words run together. A weak clue counts only if it is a hand-in's whole name.
    private readonly ILookup<string, (RosterRow Row, bool IsWeak)> _clues;

    public RowFinder(Roster roster)
    {
        // Ids differ from row to row, apart from the odd student who is listed twice.
        bool HoldsIds(int column) =>
            IdHeading().IsMatch(roster.Headings[column])
            && roster.Rows.Select(row => row.Cells.ElementAtOrDefault(column) ?? "").Where(cell => cell != "").ToList()
                is var ids
            && 2 * ids.Distinct().Count() > ids.Count;
        int[] columns = [.. Enumerable.Range(0, roster.Headings.Length).Where(column => column != roster.Column)];
        HashSet<int> idColumns = [.. columns.Where(HoldsIds)];
        _clues = (
            from row in roster.Rows
            from column in columns.Where(column => column < row.Cells.Length)
            from clue in CluesIn(
                row.Cells[column],
                row.Cells.ElementAtOrDefault(column + 1) ?? "",
                idColumns.Contains(column)
            )
            select (clue.Text, Clue: (row, clue.IsWeak))
        ).ToLookup(each => each.Text, each => each.Clue);
    }

    public static string[] WordsOf(string text) =>
        [
            .. from word in Word()
                .Matches(string.Concat(Accent().Replace(text, "").Select(Unaccent)).ToLowerInvariant())
            select word.Value.All(char.IsAsciiDigit) ? word.Value.TrimStart('0').PadLeft(1, '0') : word.Value,
        ];

    /// <param name="name">The student's name as the hand-in's path gives it, perhaps among other words.</param>
    /// <param name="id">The platform's number for the student, if the path has one.</param>
    public Fit Find(string name, string? id)
    {
        string[] named = WordsOf(name),
            words = [.. named, .. WordsOf(id ?? "")];
        var matches = (
            from first in Enumerable.Range(0, words.Length)
            from count in Enumerable.Range(1, Math.Min(MostWords, words.Length - first))
            let text = string.Concat(words[first..(first + count)])
            let isWhole = first == named.Length || (first == 0 && count == named.Length)

            // A number inside a longer name is an id only if it is long: the 2 in ada_hw_2 is not.
            where isWhole || !text.All(char.IsAsciiDigit) || (count == 1 && text.Length > 2)
            from clue in _clues[text]
            where !clue.IsWeak || (isWhole && first == 0)
            select (clue.Row, clue.IsWeak, Words: Enumerable.Range(first, count))
        ).ToLookup(match => match.Row);

        // A row drops out if another accounts for all the same words and more, as when namesakes differ in their ids.
        var covered = matches.ToDictionary(row => row.Key, row => row.SelectMany(match => match.Words).ToHashSet());
        List<RosterRow> best = [.. covered.Keys.Where(row => !covered.Values.Any(covered[row].IsProperSubsetOf))];
        return new(
            best,
            [.. words.Where((_, at) => !best.Exists(row => covered[row].Contains(at)))],
            best.SelectMany(row => matches[row]).All(match => match.IsWeak)
        );
    }

    private static IEnumerable<(string Text, bool IsWeak)> CluesIn(string cell, string next, bool isId)
    {
        static bool IsName(string text) => text.Any(char.IsLetter) && !text.Any(c => char.IsDigit(c) || c == '@');
        string[] words = WordsOf(cell);

        // An address counts by its part before the @, and "Participant 7" by its number.
        if (isId)
        {
            string number = cell.Split(' ')[^1] is var last && last.All(char.IsAsciiDigit) ? last : "";
            foreach (string form in (string[])[cell, cell.Split('@')[0], number])
                yield return (string.Concat(WordsOf(form)), false);
        }
        else if (cell.Any(char.IsLetter) || (cell.Length > 3 && cell.All(char.IsAsciiDigit)))
            yield return (string.Concat(WordsOf(cell.Split('@')[0])), true);

        // A full name is in one cell or two, and a path may have the family name first or last.
        foreach (string[] name in (string[][])[words, IsName(next) ? [.. words, .. WordsOf(next)] : []])
        {
            for (int turn = 0; IsName(cell) && name.Length is > 1 and <= MostWords && turn < name.Length; turn++)
                yield return (string.Concat([.. name[turn..], .. name[..turn]]), false);
        }
    }

    private static char Unaccent(char letter) =>
        !char.IsAscii(letter) && Unaccented.GetBytes([letter]) is [var plain] && char.IsAsciiLetter((char)plain)
            ? (char)plain
            : letter;

    [GeneratedRegex(@"id\b|identifier|user|login|account|mail|number|nummer|\bgit", RegexOptions.IgnoreCase)]
    private static partial Regex IdHeading();

    [GeneratedRegex(@"[\p{L}\p{Nd}]+")]
    private static partial Regex Word();

    // macOS writes an accent as a character of its own, after the letter.
    [GeneratedRegex(@"\p{Mn}")]
    private static partial Regex Accent();
}
