using System.Text.RegularExpressions;

namespace VmSimRepl.Labs;

/// <summary>
/// One version of a source file, as a lab carries it: a block whose first line, a comment, gives its name. That shows
/// where Markdown is rendered, as the words of a fence do not.
/// </summary>
/// <param name="Name">Its path from the lab's folder.</param>
/// <param name="Text">Null if there was no such file.</param>
internal sealed partial record CarriedFile(string Name, string? Text)
{
    // The lab's own line endings may change on any checkout, and a string that spans lines would change with them.
    private const string WindowsLines = "crlf";

    /// <summary>With the text as it will read back.</summary>
    public static CarriedFile Of(string name, string? text)
    {
        if (text is null)
            return new(name, null);
        string lines = text.Replace("\r\n", "\n").Replace('\r', '\n').TrimEnd('\n') + "\n";
        return new(name, text.Contains("\r\n", StringComparison.Ordinal) ? lines.Replace("\n", "\r\n") : lines);
    }

    /// <exception cref="InputException">The block does not start with a name.</exception>
    public static CarriedFile Read(Fence fence, string block)
    {
        string[] parts = block.Split('\n', 2);
        Match heading = Heading().Match(parts[0]);
        string name = QuotedText.Read(heading.Groups["name"].Value);
        if (name.Length == 0 || name.Contains('\0'))
            throw new InputException("a carried file must start with a line that names it, such as: // file: mmu.csx");

        string text = parts.ElementAtOrDefault(1) + "\n";
        return Of(
            name,
            heading.Groups["absent"].Success ? null
                : fence.Marks.Contains(WindowsLines) ? text.Replace("\n", "\r\n")
                : text
        );
    }

    /// <summary>The files at their places in a lab's folder, under each spelling of that folder.</summary>
    /// <param name="files">What the lab carries.</param>
    /// <param name="folders">As the user wrote it, and as the current folder, which has no links in it.</param>
    public static IEnumerable<SourceUse> In(CarriedFile[] files, params string[] folders) =>
        from file in files
        from folder in folders
        select new SourceUse(Path.GetFullPath(file.Name, folder), file.Text);

    public string ToMarkdown()
    {
        string language = Path.GetExtension(Name).ToLowerInvariant() is ".c" or ".h" ? "c" : Fence.Step,
            marks = Text is [.., '\r', '\n'] ? $"{Fence.Carried} {WindowsLines}" : Fence.Carried,
            heading = $"// {(Text is null ? "no " : "")}file: {QuotedText.Write(Name)}";
        return Fence.Around($"{language} {marks}", $"{heading}\n{Text?.Replace("\r\n", "\n")}".TrimEnd('\n'));
    }

    [GeneratedRegex(@"^\s*//\s*(?<absent>no\s+)?file:\s*(?<name>.*?)\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();
}
