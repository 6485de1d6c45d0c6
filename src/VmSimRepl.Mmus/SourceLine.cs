namespace VmSimRepl.Mmus;

/// <summary>A line of the user's C or C#, numbered from 1. The text is trimmed, and cut if it is long.</summary>
internal sealed record SourceLine(string File, int Number, string Text)
{
    private const int LongestText = 200;

    /// <summary>For a line in a helper function, the line that called the helper.</summary>
    public SourceLine? Caller { get; init; }

    /// <summary>The line's number, and its caller's, as in "4 from 9".</summary>
    public string Numbers => Caller is null ? $"{Number}" : $"{Number} from {Caller.Number}";

    /// <returns>Null if the file has no such line.</returns>
    public static SourceLine? Of(SourceFile file, int number)
    {
        string[] lines = file.Text.Split(["\r\n", "\n", "\r"], StringSplitOptions.None);
        if (lines.ElementAtOrDefault(number - 1) is not { } line)
            return null;
        string text = PlainText.Of(line).Trim();
        return new(Path.GetFileName(file.Path), number, text.Length > LongestText ? text[..LongestText] + "..." : text);
    }

    public SourceLine CalledFrom(SourceLine? caller) => caller == this ? this : this with { Caller = caller };

    public string Quote() => $"{Ink.Faint($"{Number,5} |")} {Text}" + (Caller is null ? "" : "\n" + Caller.Quote());

    public override string ToString() => $"{File}:{Number}" + (Caller is null ? "" : $", called from {Caller}");
}
