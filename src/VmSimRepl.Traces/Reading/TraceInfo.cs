namespace VmSimRepl.Traces;

/// <summary>What the reader has found out about a trace: its layout, and the names of its pages.</summary>
internal sealed class TraceInfo
{
    private readonly Dictionary<(string Process, ulong Page), int> _numbers = [];
    private readonly List<(string Process, ulong Page)> _processPages = [];

    // The pages of a machine's other processes count down from the top, where no page of its first process can be.
    private readonly Dictionary<(long Pid, ulong Page), int> _otherNumbers = [];
    private readonly List<string> _otherNames = [];

    public string Layout { get; set; } = "page numbers";

    public bool HasLetters { get; set; }

    /// <summary>
    /// A number for a page of one of a machine's processes. Process 1's pages keep their own numbers.
    /// </summary>
    public ulong PageOf(long pid, ulong page)
    {
        if (pid == 1)
            return page;
        if (_otherNumbers.TryAdd((pid, page), _otherNames.Count))
            _otherNames.Add($"{pid}:{page}");
        return ulong.MaxValue - (ulong)_otherNumbers[(pid, page)];
    }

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
        _otherNames.Count > 0 ? (~page < (ulong)_otherNames.Count ? _otherNames[(int)~page] : $"1:{page}")
        : _processPages.Count > 0 ? $"{_processPages[(int)page].Process}:{Spelled(_processPages[(int)page].Page)}"
        : HasLetters ? Spelled(page)
        : null;

    private string Spelled(ulong page) => HasLetters ? $"{(char)('A' + page)}" : $"{page}";
}
