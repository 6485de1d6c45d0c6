using System.Text;

namespace VmSimRepl.Labs;

/// <summary>
/// Collects what a step prints as plain text: no colour, LF line ends, and a visible stand-in for each control
/// character. Past the limit it keeps only a count and a checksum, so that a replay still compares all of it.
/// </summary>
internal sealed class StepOutput
{
    public const int MaxCharacters = 64 << 10;

    private enum State
    {
        Text,
        AfterReturn,
        AfterEscape,
        InEscape,
    }

    private readonly StringBuilder _kept = new();
    private readonly Lock _lock = new();
    private State _state;
    private long _cut;
    private uint _checksum;

    public static string Plain(string text)
    {
        var output = new StepOutput();
        output.Add(text);
        return output.ToString();
    }

    public void Add(ReadOnlySpan<char> text)
    {
        lock (_lock)
        {
            foreach (char c in text)
                _state = Take(c);
        }
    }

    public override string ToString()
    {
        lock (_lock)
        {
            // Through UTF-8 and back, as the file will go, which replaces half a surrogate pair.
            string text = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(_kept.ToString())).TrimEnd();
            return _cut == 0 ? text : $"{text}\n[cut: {Spell.Count(_cut, "more character")}, checksum {_checksum:x8}]";
        }
    }

    private State Take(char c)
    {
        switch (_state, c)
        {
            case (State.AfterEscape, '['):
                return State.InEscape;
            case (State.InEscape, >= ' ' and <= '~'):
                return c >= '@' ? State.Text : State.InEscape;
            case (_, '\e'):
                return State.AfterEscape;
            case (State.AfterReturn, '\n'):
                return State.Text;
            case (_, '\r'):
                Keep('\n');
                return State.AfterReturn;
            default:
                Keep(c is < ' ' and not ('\n' or '\t') ? (char)('\u2400' + c) : c);
                return State.Text;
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
