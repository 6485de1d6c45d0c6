namespace VmSimRepl.Mmus;

/// <summary>A line of the user's code, in C or C#.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Number">From 1.</param>
/// <param name="Text">Without its indentation, and cut if it is long.</param>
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
