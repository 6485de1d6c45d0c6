using System.Text;
using System.Text.RegularExpressions;

namespace VmSimRepl.Cli;

/// <summary>Gathers plain lines into submissions, from a pipe or from a terminal that cannot edit.</summary>
internal sealed partial class PlainSource : ISubmissionSource
{
    // Long enough for the rest of a file to arrive, and too short to notice for a program that waits for our answer.
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(25);

    private readonly PipedLines _lines = new(Console.OpenStandardInput());
    private readonly ScriptConsole _console;
    private readonly bool _isPerson;

    /// <param name="console">The session's console, whose input this shares.</param>
    /// <param name="isPerson">False for a pipe, which gets no prompt.</param>
    public PlainSource(ScriptConsole console, bool isPerson)
    {
        (_console, _isPerson) = (console, isPerson);
        console.Input.Source = _lines;
    }

    public string? Next()
    {
        string? line;
        do line = Read(Repl.Prompt);
        while (
            line is not null && (string.IsNullOrWhiteSpace(line) || line.StartsWith("#!", StringComparison.Ordinal))
        );
        if (line is null || Command.IsOne(line))
            return line;

        var text = new StringBuilder(line);
        Completeness state = ScriptSyntax.Judge(line);
        while (text.Length <= SourceFile.MaxBytes && GoesOn(state) && Read("...> ") is { } next)
        {
            text.Append('\n').Append(next);
            if (state != Completeness.InsideBraces || next.Contains('}'))
                state = ScriptSyntax.Judge(text.ToString());
        }

        // If the input ended in mid-statement, the compiler says what is missing.
        return text.ToString();
    }

    public void Dispose() => _lines.Dispose();

    private string? Read(string prompt)
    {
        if (_isPerson)
            _console.WriteAside(prompt);
        return _lines.ReadLine();
    }

    private bool GoesOn(Completeness state) =>
        state switch
        {
            Completeness.Whole => false,
            Completeness.MayTakeClause => Clause().IsMatch(Upcoming(_isPerson ? Glance : Timeout.InfiniteTimeSpan)),
            Completeness.MayTakeOperator => Operator().IsMatch(Upcoming(Glance)),

            // A :command ends an unfinished statement, so that a slip cannot swallow the rest of a session.
            _ => state == Completeness.InsideText || _isPerson || !IsCommand(_lines.Peek(0, Timeout.InfiniteTimeSpan)),
        };

    private static bool IsCommand(string? line) =>
        line is [':', .. var rest] && Command.Named(rest.Split(' ')[0]) is not null;

    /// <summary>The next line that has code in it, without taking it.</summary>
    private string Upcoming(TimeSpan patience)
    {
        for (int ahead = 0; _lines.Peek(ahead, patience)?.Trim() is { } line; ahead++)
        {
            if (line.Length > 0 && !line.StartsWith("//", StringComparison.Ordinal))
                return line;
        }
        return "";
    }

    [GeneratedRegex(@"^(/\*.*?\*/\s*)*(else|catch|finally)\b")]
    private static partial Regex Clause();

    [GeneratedRegex(@"^(\.[A-Za-z_]|\?|[:+\-*/%&|^] |&&|\|\||<<|>>|[=!<>]=|=>|;|\{|(with|switch|is|as)\b\s*[{\w])")]
    private static partial Regex Operator();
}
