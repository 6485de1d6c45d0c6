namespace VmSimRepl.Cli;

/// <summary>Ctrl+R: finds an earlier submission as its user types a part of it.</summary>
/// <param name="history">Oldest first.</param>
/// <param name="typed">What the editor held, which is the first thing to look for.</param>
internal sealed class HistorySearch(List<string> history, string typed)
{
    private string _sought = typed;
    private int _older;

    /// <summary>What to leave in the editor when the search ends.</summary>
    public string Result => Matches().ElementAtOrDefault(_older) ?? _sought;

    /// <summary>What to show in the editor meanwhile.</summary>
    public string Shown => $"(search '{_sought}') {(Matches().Any() ? Result : _sought == "" ? "" : "no match")}";

    /// <returns>False if the key ends the search.</returns>
    public bool Take(ConsoleKeyInfo key, string? pasted)
    {
        if (key is { Key: ConsoleKey.R, Modifiers: ConsoleModifiers.Control })
            _older = Math.Max(0, Math.Min(_older + 1, Matches().Count() - 1));
        else if (key.Key == ConsoleKey.Backspace)
            (_sought, _older) = (_sought[..Math.Max(0, _sought.Length - 1)], 0);
        else if (pasted is not null || !char.IsControl(key.KeyChar))
            (_sought, _older) = (_sought + (pasted ?? $"{key.KeyChar}"), 0);
        else
            return false;
        return true;
    }

    private IEnumerable<string> Matches() =>
        Enumerable
            .Reverse(history)
            .Where(entry => _sought.Length > 0 && entry.Contains(_sought, StringComparison.OrdinalIgnoreCase))
            .Distinct();
}
