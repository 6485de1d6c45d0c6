using System.Text;
using System.Text.RegularExpressions;

namespace VmSimRepl.Cli;

/// <summary>Joins plain lines into submissions.</summary>
/// <param name="lines">The lines.</param>
/// <param name="prompt">Shows a prompt to the person who types them; null for a pipe.</param>
internal sealed partial class LineJoiner(PipedLines lines, Action<string>? prompt)
{
    // Long enough for the rest of a file to arrive, and too short to notice for a program that waits for our answer.
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(25);

    private string? _unfinished;

    /// <summary>
    /// Whether a line in the middle of some code is a :command, rather than the end of a ?: or a label.
    /// </summary>
    public static bool IsCommand(string? line) =>
        line?.Trim() is [':', .. var rest] && Command.Named(rest.Split(' ')[0]) is not null;

    /// <returns>Null at the end of input.</returns>
    public string? Next()
    {
        string? line = Interlocked.Exchange(ref _unfinished, null);
        while (string.IsNullOrWhiteSpace(line) || line.StartsWith("#!", StringComparison.Ordinal))
        {
            if ((line = Read(Repl.Prompt)) is null)
                return null;
        }
        if (Command.IsOne(line))
            return line;

        var text = new StringBuilder(line);
        Completeness state = ScriptSyntax.Judge(line);
        while (text.Length <= SourceFile.MaxBytes && GoesOn(state) && Read(Repl.Continuation) is { } next)
        {
            // A person's command runs now, and their code goes on after it.
            if (prompt is not null && state != Completeness.InsideText && IsCommand(next))
            {
                _unfinished = text.ToString();
                return next;
            }
            text.Append('\n').Append(next);
            if (state != Completeness.InsideBraces || next.Contains('}'))
                state = ScriptSyntax.Judge(text.ToString());
        }

        // If the input ended in mid-statement, the compiler says what is missing.
        return text.ToString();
    }

    private string? Read(string marker)
    {
        prompt?.Invoke(marker);
        return lines.ReadLine();
    }

    private bool GoesOn(Completeness state) =>
        state switch
        {
            Completeness.Whole => false,
            Completeness.MayTakeClause => Clause()
                .IsMatch(Upcoming(prompt is null ? Timeout.InfiniteTimeSpan : Glance)),
            Completeness.MayTakeOperator => Operator().IsMatch(Upcoming(Glance)),

            // A :command ends an unfinished statement, so that a slip cannot swallow the rest of a session.
            _ => state == Completeness.InsideText
                || prompt is not null
                || !IsCommand(lines.Peek(0, Timeout.InfiniteTimeSpan)),
        };

    /// <summary>The next line that has code in it, without taking it.</summary>
    private string Upcoming(TimeSpan patience)
    {
        for (int ahead = 0; lines.Peek(ahead, patience)?.Trim() is { } line; ahead++)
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
