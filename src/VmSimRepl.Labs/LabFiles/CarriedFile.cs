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
    // The lab's own line endings may change on any checkout, and a string that spans lines would change with them. So
    // a mark says that all of the file's were CRLF, or else that each CR is written as its symbol.
    private const string WindowsLines = "crlf";
    private const string OddLines = "cr";
    private const char ReturnSymbol = '\u240d';

    /// <summary>With the text as it will read back.</summary>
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

    /// <summary>The files at their places in a lab's folder, under each spelling of that folder.</summary>
    /// <param name="files">What the lab carries.</param>
    /// <param name="folders">As the user wrote it, and as the current folder, which has no links in it.</param>
    public static IEnumerable<SourceUse> In(CarriedFile[] files, params string[] folders) =>
        from file in files
        from folder in folders
        select new SourceUse(Path.GetFullPath(file.Name, folder), file.Text is null ? null : file.Text + "\n");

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
