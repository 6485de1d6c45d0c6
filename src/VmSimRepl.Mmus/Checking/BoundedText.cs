using System.Text;

namespace VmSimRepl.Mmus;

/// <summary>Keeps the start and the end of however much an MMU prints.</summary>
internal sealed class BoundedText
{
    private const int EachEnd = 2000;

    private readonly StringBuilder _head = new(),
        _tail = new();
    private readonly Lock _lock = new();

    public void Add(ReadOnlySpan<char> text)
    {
        lock (_lock)
        {
            int room = Math.Min(text.Length, EachEnd - _head.Length);
            _head.Append(text[..room]);
            _tail.Append(text[Math.Max(room, text.Length - (2 * EachEnd))..]);
            if (_tail.Length > 4 * EachEnd)
                _tail.Remove(0, _tail.Length - (2 * EachEnd));
        }
    }

    public override string ToString()
    {
        lock (_lock)
        {
            return PlainText.Of(
                _tail.Length <= EachEnd
                    ? $"{_head}{_tail}"
                    : $"{_head}\n[...]\n{_tail.ToString(_tail.Length - EachEnd, EachEnd)}"
            );
        }
    }
}
