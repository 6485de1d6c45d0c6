namespace VmSimRepl.Traces;

/// <summary>What reading a trace has shown: how it was laid out, and what it calls its pages.</summary>
internal sealed class Reading
{
    private readonly Dictionary<(string Process, ulong Page), int> _numbers = [];
    private readonly List<(string Process, ulong Page)> _owned = [];

    /// <summary>Such as "op and hex address, with 4 KiB pages".</summary>
    public string Layout { get; set; } = "page numbers";

    public bool HasLetters { get; set; }

    /// <summary>A number for one process's page, which no other process's page has.</summary>
    public ulong NumberOf(string process, ulong page)
    {
        if (!_numbers.TryGetValue((process, page), out int number))
        {
            _numbers[(process, page)] = number = _owned.Count;
            _owned.Add((process, page));
        }
        return (ulong)number;
    }

    /// <summary>What the trace calls a page, if that is not its number.</summary>
    public string? NameOf(ulong page) =>
        _owned.Count > 0 ? $"{_owned[(int)page].Process}:{Spelled(_owned[(int)page].Page)}"
        : HasLetters ? Spelled(page)
        : null;

    private string Spelled(ulong page) => HasLetters ? $"{(char)('A' + page)}" : $"{page}";
}
