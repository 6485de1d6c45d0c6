namespace VmSimRepl.Views;

/// <summary>
/// Folds the lines of a translation that goes round in circles: each is shown only its first few times.
/// </summary>
internal sealed class Repeats
{
    private const int MostShown = 5;
    private const int MostCounted = 10_000;

    private readonly Dictionary<string, int> _seen = [];
    private bool _folding;

    /// <summary>Starts on the next translation.</summary>
    public void Reset()
    {
        _seen.Clear();
        _folding = false;
    }

    /// <returns>The line; or, the first time that one is left out, a line that says so; or null.</returns>
    public string? Fold(string line)
    {
        int times = _seen.GetValueOrDefault(line) + 1;
        if (_seen.Count < MostCounted)
            _seen[line] = times;
        if (times <= MostShown)
            return line;
        bool first = !_folding;
        _folding = true;
        return first ? Ink.Faint("  ... and so on: lines that keep repeating are left out") : null;
    }
}
