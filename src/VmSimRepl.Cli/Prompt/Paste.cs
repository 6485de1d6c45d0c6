namespace VmSimRepl.Cli;

/// <summary>Splits pasted text into the submissions that typing it would have made.</summary>
internal static class Paste
{
    // Judging a text again after each of its lines takes quadratic time.
    private const int MostLines = 2000;

    /// <summary>Whether it is no more than quick typing. Null, the clipboard's unknown text, may be more.</summary>
    public static bool IsPartOfLine(string? text) =>
        text is not null && !text.AsSpan().ContainsAny('\r', '\n') && !IsPrompted(text);

    public static List<string> Split(string text)
    {
        string[] lines = text.Split('\n');
        return lines.Length > MostLines ? [text]
            : Array.Exists(lines, IsPrompted) && Unquoted(lines) ? OfTranscript(lines)
            : KeepCallersWithCallees(OfCode(lines));
    }

    private static bool IsPrompted(string line) => line.TrimStart().StartsWith("sim>", StringComparison.Ordinal);

    // A string that spans lines may quote a transcript.
    private static bool Unquoted(string[] lines) =>
        ScriptSyntax.Judge(string.Join('\n', lines.TakeWhile(line => !IsPrompted(line)))) != Completeness.InsideText;

    private static string AfterMarker(string line) =>
        line.TrimStart()[4..] is [' ', .. var rest] ? rest : line.TrimStart()[4..];

    /// <summary>Takes the lines after a prompt and those that continue them. The others are output.</summary>
    private static List<string> OfTranscript(string[] lines)
    {
        List<string> typed = [];
        bool isOpen = false;
        foreach (string line in lines)
        {
            if (IsPrompted(line))
                typed.Add(AfterMarker(line));
            else if (typed.Count > 0 && line.TrimStart().StartsWith("...>", StringComparison.Ordinal))
                typed[^1] += "\n" + AfterMarker(line);
            else if (isOpen)
                typed[^1] += "\n" + line;
            else
                continue;
            isOpen = !Command.IsOne(typed[^1]) && ScriptSyntax.Judge(typed[^1]) < Completeness.MayTakeClause;
        }
        return typed.FindAll(code => !string.IsNullOrWhiteSpace(code));
    }

    private static List<string> OfCode(string[] lines)
    {
        using var source = new PipedLines(lines);
        var joiner = new LineJoiner(source, prompt: _ => { });
        List<string> typed = [];
        while (joiner.Next() is { } code)
            typed.Add(code);
        return typed;
    }

    // A script may call a function that it declares further down, which only one submission can do.
    private static List<string> KeepCallersWithCallees(List<string> typed)
    {
        var names = typed.ConvertAll(code => ScriptSyntax.NamesIn(Command.IsOne(code) ? "" : code));
        List<string> joined = [];
        for (int first = 0, last = 0; first < typed.Count; first = ++last)
        {
            int end = typed.FindIndex(first, Command.IsOne) is >= 0 and int command ? command : typed.Count;
            for (int user = first; user <= last; user++)
            {
                foreach (string name in names[user].Used)
                    last = Math.Max(last, names.FindIndex(0, end, each => each.Declared.Contains(name)));
            }
            joined.Add(string.Join('\n', typed[first..(last + 1)]));
        }
        return joined;
    }
}
