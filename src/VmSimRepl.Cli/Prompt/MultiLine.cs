namespace VmSimRepl.Cli;

/// <summary>When Enter adds a line instead of submitting, and how that line is indented.</summary>
internal static class MultiLine
{
    private const int IndentWidth = 4;

    /// <summary>
    /// Unfinished code continues, until two blank lines force it through. An if or try that is being typed over several
    /// lines waits for its else or catch, until one blank line.
    /// </summary>
    public static bool Continues(string text)
    {
        if (Command.IsOne(text) || string.IsNullOrWhiteSpace(text))
            return false;
        int blankLines = text.Split('\n').Reverse().TakeWhile(string.IsNullOrWhiteSpace).Count();
        return ScriptSyntax.Judge(text) switch
        {
            Completeness.Whole or Completeness.MayTakeOperator => false,
            Completeness.MayTakeClause => text.Contains('\n') && blankLines == 0,
            Completeness.InsideText => true,
            _ => blankLines < 2,
        };
    }

    /// <summary>A :command that was typed as the last line of other code, with that code; or null.</summary>
    public static (string Before, string Command)? CommandInside(string text) =>
        text.LastIndexOf('\n') + 1 is > 0 and int start
        && LineJoiner.IsCommand(text[start..])
        && !Command.IsOne(text)
        && ScriptSyntax.Judge(text[..start]) != Completeness.InsideText
            ? (text[..start], text[start..].Trim())
            : null;

    public static string IndentAfter(string text) =>
        ScriptSyntax.Judge(text) == Completeness.InsideText
            ? ""
            : new(' ', IndentWidth * ScriptSyntax.OpenBrackets(text));

    /// <summary>Moves a closing brace that starts its line back to the level that it closes.</summary>
    public static (string Text, int Caret) Outdent(string text, int caret)
    {
        int start = text.AsSpan(0, caret).LastIndexOf('\n') + 1;
        if (
            start == 0
            || text[start..caret].TrimStart() != "}"
            || ScriptSyntax.Judge(text[..caret]) == Completeness.InsideText
        )
            return (text, caret);

        string line = IndentAfter(text[..caret]) + "}";
        return (text[..start] + line + text[caret..], start + line.Length);
    }
}
