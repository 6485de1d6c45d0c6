namespace VmSimRepl.Views;

/// <summary>Shortens the output of a translation that loops, by showing each line only its first few times.</summary>
internal sealed class Repeats
{
    private const int MostShown = 5;
    private const int MostCounted = 10_000;

    private readonly Dictionary<string, int> _seen = [];
    private bool _folding;

    public void Reset()
    {
        _seen.Clear();
        _folding = false;
    }

    /// <returns>The line to print. The first line that is left out gives a note, and later ones give null.</returns>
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
