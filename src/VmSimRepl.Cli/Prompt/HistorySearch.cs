namespace VmSimRepl.Cli;

/// <summary>Ctrl+R: searches the history, newest first. The text already typed is the first query.</summary>
internal sealed class HistorySearch(List<string> history, string typed)
{
    private string _query = typed;
    private int _matchIndex;

    /// <summary>The text to leave in the editor when the search ends.</summary>
    public string Result => Matches().ElementAtOrDefault(_matchIndex) ?? _query;

    /// <summary>The text to show during the search.</summary>
    public string Shown => $"(search '{_query}') {(Matches().Any() ? Result : _query == "" ? "" : "no match")}";

    /// <returns>False if the key ends the search.</returns>
    public bool Take(ConsoleKeyInfo key, string? pasted)
    {
        if (key is { Key: ConsoleKey.R, Modifiers: ConsoleModifiers.Control })
            _matchIndex = Math.Max(0, Math.Min(_matchIndex + 1, Matches().Count() - 1));
        else if (key.Key == ConsoleKey.Backspace)
            (_query, _matchIndex) = (_query[..Math.Max(0, _query.Length - 1)], 0);
        else if (pasted is not null || !char.IsControl(key.KeyChar))
            (_query, _matchIndex) = (_query + (pasted ?? $"{key.KeyChar}"), 0);
        else
            return false;
        return true;
    }

    private IEnumerable<string> Matches() =>
        Enumerable
            .Reverse(history)
            .Where(entry => _query.Length > 0 && entry.Contains(_query, StringComparison.OrdinalIgnoreCase))
            .Distinct();
}
