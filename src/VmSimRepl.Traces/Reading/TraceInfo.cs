namespace VmSimRepl.Traces;

/// <summary>What the reader has found out about a trace: its layout, and the names of its pages.</summary>
internal sealed class TraceInfo
{
    private readonly Dictionary<(string Process, ulong Page), int> _numbers = [];
    private readonly List<(string Process, ulong Page)> _processPages = [];

    public string Layout { get; set; } = "page numbers";

    public bool HasLetters { get; set; }

    /// <summary>Gives each pair of process and page its own number, so that processes never share a page.</summary>
    public ulong NumberOf(string process, ulong page)
    {
        if (!_numbers.TryGetValue((process, page), out int number))
        {
            _numbers[(process, page)] = number = _processPages.Count;
            _processPages.Add((process, page));
        }
        return (ulong)number;
    }

    /// <summary>
    /// A page's name in the trace, such as "B", or "7:1" for page 1 of process 7; null for a plain number.
    /// </summary>
    public string? NameOf(ulong page) =>
        _processPages.Count > 0 ? $"{_processPages[(int)page].Process}:{Spelled(_processPages[(int)page].Page)}"
        : HasLetters ? Spelled(page)
        : null;

    private string Spelled(ulong page) => HasLetters ? $"{(char)('A' + page)}" : $"{page}";
}
