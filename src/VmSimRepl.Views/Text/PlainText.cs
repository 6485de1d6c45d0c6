namespace VmSimRepl.Views;

/// <summary>
/// Turns what a program prints into plain text: no colour, LF line ends, and a visible stand-in for each control
/// character. It takes a character at a time, since an escape sequence may be split between writes.
/// </summary>
internal sealed class PlainText(Action<char> keep)
{
    private enum State
    {
        Text,
        AfterReturn,
        AfterEscape,
        InEscape,
    }

    private State _state;

    public static string Of(string text)
    {
        var kept = new StringBuilder();
        new PlainText(c => kept.Append(c)).Add(text);
        return Storable(kept.ToString()).TrimEnd();
    }

    /// <summary>The text as a UTF-8 file would store it: half of a surrogate pair becomes U+FFFD.</summary>
    public static string Storable(string text) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));

    public void Add(ReadOnlySpan<char> text)
    {
        foreach (char c in text)
            _state = Take(c);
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
                keep('\n');
                return State.AfterReturn;
            default:
                keep(c is < ' ' and not ('\n' or '\t') ? (char)('\u2400' + c) : c);
                return State.Text;
        }
    }
}
