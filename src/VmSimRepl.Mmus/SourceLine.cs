namespace VmSimRepl.Mmus;

/// <summary>A line of the user's C or C#, numbered from 1. The text is trimmed, and cut if it is long.</summary>
internal sealed record SourceLine(string File, int Number, string Text)
{
    private const int LongestText = 200;

    /// <returns>Null if the file has no such line.</returns>
    public static SourceLine? Of(SourceFile file, int number)
    {
        string[] lines = file.Text.Split(["\r\n", "\n", "\r"], StringSplitOptions.None);
        if (lines.ElementAtOrDefault(number - 1) is not { } line)
            return null;
        string text = PlainText.Of(line).Trim();
        return new(Path.GetFileName(file.Path), number, text.Length > LongestText ? text[..LongestText] + "..." : text);
    }

    public string Quote() => $"{Ink.Faint($"{Number,5} |")} {Text}";

    public override string ToString() => $"{File}:{Number}";
}
