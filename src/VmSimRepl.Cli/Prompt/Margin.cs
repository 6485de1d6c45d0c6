using PrettyPrompt.Consoles;
using PrettyPrompt.Rendering;

namespace VmSimRepl.Cli;

/// <summary>Draws ...> before each continued line. PrettyPrompt leaves those columns blank.</summary>
internal sealed class Margin
{
    private const string Advice = "(unfinished; Ctrl+C cancels)";

    private int _rowsMarked;
    private bool _hasAdvised,
        _showsAdvice;

    /// <summary>Whether a text ends in a continued line on which nothing is typed yet.</summary>
    public static bool IsOnEmptyLine(string text) => text.TrimEnd(' ').EndsWith('\n');

    /// <summary>Clears the advice that follows the cursor on a session's first continued line.</summary>
    public void EraseAdvice()
    {
        if (Interlocked.Exchange(ref _showsAdvice, false))
            Console.Write("\e[K");
    }

    /// <summary>Call this at each new prompt, so that the last submission keeps its marks.</summary>
    public void Reset() => _rowsMarked = 0;

    public void Draw(string text, int caret)
    {
        int width = Console.BufferWidth - Repl.Prompt.Length;
        if (width < 2 || (_rowsMarked <= 1 && !text.Contains('\n')))
            return;

        // The end of a line takes a cell too, so a line that exactly fills a row needs one more row.
        int RowsOf(string line) => 1 + (UnicodeWidth.GetWidth(line) / width);
        string blank = new(' ', Repl.ContinuedPrompt.Length),
            mark = Ink.OnOutput ? Ink.Faint(Repl.ContinuedPrompt) : Repl.ContinuedPrompt;
        List<string> rows =
        [
            .. text.Split('\n').SelectMany(line => Enumerable.Repeat(blank, RowsOf(line) - 1).Prepend(mark)),
        ];
        int caretRow = text[..caret].Split('\n').Sum(RowsOf) - 1,
            used = rows.Count;

        // The editor scrolls a text that is taller than the window, and then its rows are unknown.
        if (used > Console.WindowHeight - 3)
            return;
        rows.AddRange(Enumerable.Repeat(blank, Math.Max(0, _rowsMarked - used)));
        _rowsMarked = used;
        string down = AnsiEscapeCodes.GetMoveCursorDown(1) + "\r";
        Console.Write(
            $"\e7{AnsiEscapeCodes.GetMoveCursorUp(caretRow)}{string.Concat(rows.Skip(1).Select(row => down + row))}\e8"
        );

        bool fits = text.Split('\n')[^1].Length + Advice.Length < width;
        if (_hasAdvised || caret < text.Length || !IsOnEmptyLine(text) || !fits)
            return;
        Console.Write($"\e7{(Ink.OnOutput ? Ink.Faint(Advice) : Advice)}\e8");
        _hasAdvised = _showsAdvice = true;
    }
}
