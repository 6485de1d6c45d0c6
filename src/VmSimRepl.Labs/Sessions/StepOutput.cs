using System.Text;

namespace VmSimRepl.Labs;

/// <summary>
/// Collects what a step prints, as plain text. Past the limit it keeps only a count and a checksum, so that a replay
/// still compares all of it.
/// </summary>
internal sealed class StepOutput
{
    public const int MaxCharacters = 64 << 10;

    private readonly StringBuilder _kept = new();
    private readonly Lock _lock = new();
    private readonly PlainText _plain;
    private long _cut;
    private uint _checksum;

    public StepOutput() => _plain = new PlainText(Keep);

    public void Add(ReadOnlySpan<char> text)
    {
        lock (_lock)
            _plain.Add(text);
    }

    public override string ToString()
    {
        lock (_lock)
        {
            string text = PlainText.Storable(_kept.ToString()).TrimEnd();
            return _cut == 0 ? text : $"{text}\n[cut: {Spell.Count(_cut, "more character")}, checksum {_checksum:x8}]";
        }
    }

    private void Keep(char c)
    {
        if (_kept.Length < MaxCharacters)
            _kept.Append(c);
        else
            (_cut, _checksum) = (_cut + 1, (_checksum * 31) + c);
    }
}
