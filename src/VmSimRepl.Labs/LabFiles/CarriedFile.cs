namespace VmSimRepl.Labs;

/// <summary>
/// One version of a source file that is copied into a lab ("carried"). The block's first line is a comment with the
/// file's name, because GitLab shows that and hides the words on a fence.
/// </summary>
/// <param name="Name">Its path from the lab's folder.</param>
/// <param name="Text">Null if there was no such file.</param>
internal sealed partial record CarriedFile(string Name, string? Text)
{
    // Git may change a lab's line endings, which would change any carried string that spans lines. So the mark "crlf"
    // says that the file had Windows line endings, and "cr" that each carriage return is written as the symbol below.
    private const string WindowsLines = "crlf";
    private const string OddLines = "cr";
    private const char ReturnSymbol = '\u240d';

    /// <summary>Drops the text's last line ends, as writing the block and reading it back would.</summary>
    public static CarriedFile Of(string name, string? text) => new(name, text?.TrimEnd('\r', '\n'));

    /// <exception cref="InputException">The block does not start with a name.</exception>
    public static CarriedFile Read(Fence fence, string block)
    {
        string[] parts = block.Split('\n', 2);
        Match heading = Heading().Match(parts[0]);
        string name = QuotedText.Read(heading.Groups["name"].Value);
        if (name.Length == 0 || name.Contains('\0'))
            throw new InputException("a carried file must start with a line that names it, such as: // file: mmu.csx");

        string text = parts.ElementAtOrDefault(1) ?? "";
        return Of(
            name,
            heading.Groups["absent"].Success ? null
                : fence.Marks.Contains(WindowsLines) ? text.Replace("\n", "\r\n")
                : fence.Marks.Contains(OddLines) ? text.Replace(ReturnSymbol, '\r')
                : text
        );
    }

    public string ToMarkdown()
    {
        string text = Text ?? "",
            unix = text.Replace("\r\n", "\n");
        var (mark, body) =
            !text.Contains('\r') ? ("", text)
            : !unix.Contains('\r') && unix.Replace("\n", "\r\n") == text ? (WindowsLines, unix)
            : (OddLines, text.Replace('\r', ReturnSymbol));

        string language = Path.GetExtension(Name).ToLowerInvariant() is ".c" or ".h" ? "c" : Fence.Step,
            heading = $"// {(Text is null ? "no " : "")}file: {QuotedText.Write(Name)}";
        return Fence.Around($"{language} {Fence.Carried} {mark}".TrimEnd(), $"{heading}\n{body}".TrimEnd('\n'));
    }

    [GeneratedRegex(@"^\s*//\s*(?<absent>no\s+)?file:\s*(?<name>.*?)\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();
}
