using PrettyPrompt.Consoles;
using PrettyPrompt.Rendering;

namespace VmSimRepl.Cli;

/// <summary>Marks each continued line, in the columns under the prompt, which the editor leaves alone.</summary>
internal sealed class Margin
{
    private int _rowsMarked;

    /// <summary>Forgets the marks, which belong to a submission that is done.</summary>
    public void Reset() => _rowsMarked = 0;

    public void Draw(string text, int caret)
    {
        int width = Console.BufferWidth - Repl.Prompt.Length;
        if (width < 2 || (_rowsMarked <= 1 && !text.Contains('\n')))
            return;

        // A line's end takes a cell, so one that fills its row has another.
        int RowsOf(string line) => 1 + (UnicodeWidth.GetWidth(line) / width);
        string blank = new(' ', Repl.Continuation.Length),
            mark = Ink.OnOutput ? Ink.Faint(Repl.Continuation) : Repl.Continuation;
        List<string> rows =
        [
            .. text.Split('\n').SelectMany(line => Enumerable.Repeat(blank, RowsOf(line) - 1).Prepend(mark)),
        ];
        int caretRow = text[..caret].Split('\n').Sum(RowsOf) - 1,
            used = rows.Count;

        // A text that is taller than the window scrolls inside it.
        if (used > Console.WindowHeight - 3)
            return;
        rows.AddRange(Enumerable.Repeat(blank, Math.Max(0, _rowsMarked - used)));
        _rowsMarked = used;
        string down = AnsiEscapeCodes.GetMoveCursorDown(1) + "\r";
        Console.Write(
            $"\e7{AnsiEscapeCodes.GetMoveCursorUp(caretRow)}{string.Concat(rows.Skip(1).Select(row => down + row))}\e8"
        );
    }
}
