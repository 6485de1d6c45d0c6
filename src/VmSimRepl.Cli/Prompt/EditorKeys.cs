using PrettyPrompt;
using PrettyPrompt.Consoles;

namespace VmSimRepl.Cli;

/// <summary>
/// What keys and pastes do to the text, beyond the editor's own ways. The editor lets us change a key before it acts,
/// and the text after.
/// </summary>
internal sealed class EditorKeys(EditorConsole console, List<string> history)
{
    private readonly Queue<string> _waiting = [];
    private Func<string, int, (string Text, int Caret)>? _edit;
    private HistorySearch? _search;

    /// <summary>The text and the caret, as the last key left them.</summary>
    public (string Text, int Caret) Now { get; private set; } = ("", 0);

    public bool IsSearching => _search is not null;

    /// <summary>Whether a real key has reached the editor since the prompt began.</summary>
    public bool SawKey { get; private set; }

    private static KeyPress Nothing => new(EditorConsole.Nudge);

    public static KeyPress Insert(string text) => new(ConsoleKey.Insert.ToKeyInfo('\0', shift: true), text);

    /// <summary>Starts a prompt, with the next part of a paste if there is one.</summary>
    public void Begin()
    {
        (Now, SawKey, _search) = (("", 0), false, null);
        if (_waiting.Count == 0)
            return;
        console.Press(EditorConsole.Nudge);
        _edit = (_, _) => NextWaiting();
    }

    /// <summary>Has the next prompt start with the text that this one had.</summary>
    public void Keep() => _waiting.Enqueue(Now.Text);

    public void DropWaiting() => _waiting.Clear();

    public KeyPress Before(string text, int caret, KeyPress press)
    {
        ConsoleKeyInfo key = press.ConsoleKeyInfo;
        if (key.Key == ConsoleKey.NoName)
            return press;
        SawKey = true;
        if (_search is { } search)
            return Search(search, press);

        switch (key.Modifiers, key.Key)
        {
            case (ConsoleModifiers.Control, ConsoleKey.A):
                return new(ConsoleKey.Home.ToKeyInfo('\0'));
            case (ConsoleModifiers.Control, ConsoleKey.E):
                return new(ConsoleKey.End.ToKeyInfo('\0'));
            case (ConsoleModifiers.Control, ConsoleKey.W):
                return Then(Nothing, DeleteWord);
            case (ConsoleModifiers.Control, ConsoleKey.R):
                string shown = (_search = new HistorySearch(history, text)).Shown;
                return Then(Nothing, (_, _) => AtEnd(shown));
            case (ConsoleModifiers.Shift, ConsoleKey.Insert) or (ConsoleModifiers.Control, ConsoleKey.V):
                return Paste.IsPartOfLine(press.PastedText) ? press : Then(press, Pasted);
            case (ConsoleModifiers.None, ConsoleKey.Enter) when MultiLine.CommandInside(text) is var (before, command):
                _waiting.Enqueue(before + MultiLine.IndentAfter(before));
                return Then(press, (_, _) => AtEnd(command));
            case (ConsoleModifiers.Alt or ConsoleModifiers.Shift, ConsoleKey.Enter):
            case (ConsoleModifiers.None, ConsoleKey.Enter) when MultiLine.Continues(text):
                return Insert("\n" + MultiLine.IndentAfter(text[..caret]));
            default:
                return key.KeyChar == '}' ? Then(press, MultiLine.Outdent) : press;
        }
    }

    public (string Text, int Caret) After(string text, int caret) =>
        Now = Interlocked.Exchange(ref _edit, null)?.Invoke(text, caret) ?? (text, caret);

    private static (string, int) AtEnd(string text) => (text, text.Length);

    private static (string, int) DeleteWord(string text, int caret)
    {
        int start = text[..caret].TrimEnd().LastIndexOfAny([' ', '\n']) + 1;
        return (text[..start] + text[caret..], start);
    }

    private KeyPress Then(KeyPress press, Func<string, int, (string, int)> edit)
    {
        _edit = edit;
        return press;
    }

    private KeyPress Search(HistorySearch search, KeyPress press)
    {
        if (search.Take(press.ConsoleKeyInfo, press.PastedText))
            return Then(Nothing, (_, _) => AtEnd(search.Shown));

        // The key that ends the search is then meant for what was found.
        _search = null;
        console.Press(press.ConsoleKeyInfo);
        return Then(Nothing, (_, _) => AtEnd(search.Result));
    }

    private (string, int) Pasted(string text, int caret)
    {
        if (
            caret < text.Length
            || Paste.Split(text) is not [var first, ..] parts
            || (parts.Count == 1 && first.Trim() == text.Trim())
        )
            return (text, caret);
        parts.ForEach(_waiting.Enqueue);
        return NextWaiting();
    }

    // The last part waits for Enter, like any typed line.
    private (string, int) NextWaiting()
    {
        string part = _waiting.Dequeue();
        if (_waiting.Count > 0)
            console.Press(EditorConsole.Submit);
        return AtEnd(part);
    }
}
