namespace VmSimRepl.Mmus;

/// <summary>
/// Keeps only the start and the end of what an MMU prints, since a printf in a loop can print without limit. The end
/// matters because a failed assert explains itself there.
/// </summary>
internal sealed class BoundedText(int headLength, int tailLength)
{
    private readonly StringBuilder _head = new(),
        _tail = new();
    private readonly Lock _lock = new();
    private long _length;

    /// <summary>The end of the text, of up to twice tailLength characters.</summary>
    public string Tail => _tail.ToString();

    public void Add(ReadOnlySpan<char> piece)
    {
        lock (_lock)
        {
            int room = Math.Min(piece.Length, headLength - _head.Length);
            _head.Append(piece[..room]);
            _tail.Remove(0, Math.Max(0, _tail.Length - tailLength));
            _tail.Append(piece[Math.Max(room, piece.Length - tailLength)..]);
            _length += piece.Length;
        }
    }

    /// <summary>The text without colours, with "[...]" in place of the middle if the middle was cut.</summary>
    public override string ToString()
    {
        lock (_lock)
        {
            bool isWhole = _length <= headLength + tailLength;
            return PlainText.Of(isWhole ? $"{_head}{Tail}" : $"{_head}\n[...]\n{Tail[^tailLength..]}");
        }
    }
}
