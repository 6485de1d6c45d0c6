using System.Text.RegularExpressions;

namespace VmSimRepl.Labs;

/// <summary>Something that a session adds to a lab file.</summary>
internal abstract partial record LabEntry
{
    /// <summary>A fenced block whose fence outlasts every run of backticks in the text.</summary>
    public static string Fenced(string info, string text)
    {
        string fence = new('`', Backticks().Matches(text).Select(run => run.Length + 1).Append(3).Max());
        return $"{fence}{info}\n{text}\n{fence}\n";
    }

    /// <summary>The entry as Markdown, for a lab file in <paramref name="labFolder"/>.</summary>
    public abstract string ToMarkdown(string labFolder);

    [GeneratedRegex("`+")]
    private static partial Regex Backticks();
}

/// <summary>Markdown between steps.</summary>
internal sealed partial record ProseEntry(string Markdown) : LabEntry
{
    /// <summary>
    /// A user's note. Emphasis and `code` work, but nothing in it can open a fence, HTML or front matter.
    /// </summary>
    public static ProseEntry Note(string text) =>
        new(
            Markup()
                .Replace(PlainText.Of(text), match =>
                    match.Groups["keep"].Success ? match.Value : string.Concat(match.Value.Select(c => $"\\{c}"))
                )
        );

    public override string ToMarkdown(string labFolder) => Markdown + "\n";

    [GeneratedRegex(@"(?<keep>\\[^\n]|(?<!`)`[^`\n]+`(?!`))|`+|~{3,}|<|^-(?=--)", RegexOptions.Multiline)]
    private static partial Regex Markup();
}

/// <summary>A submission and all that it printed.</summary>
/// <param name="Code">C#, or a :command.</param>
/// <param name="Output">Plain text.</param>
/// <param name="Interrupted">Whether Ctrl+C or a timeout stopped it.</param>
/// <param name="Folder">The folder that its relative paths start from.</param>
internal sealed record StepEntry(string Code, string Output, bool Interrupted, string Folder) : LabEntry
{
    public const string InterruptedMark = "interrupted";

    public static string Relative(string fullPath, string folder) =>
        Path.GetRelativePath(folder, fullPath).Replace(Path.DirectorySeparatorChar, '/');

    // An interrupted step's output is left out, since no replay could vouch for it.
    public override string ToMarkdown(string labFolder) =>
        Interrupted
            ? Fenced($"csharp {InterruptedMark}", CodeFrom(labFolder))
                + "*This step was stopped before it finished, so a replay skips it.*\n"
            : Fenced("csharp", CodeFrom(labFolder)) + (Output.Length == 0 ? "" : Fenced("output", Output));

    /// <summary>
    /// The code, with the paths of :load, #load and #r restated from the lab's folder, where a replay runs.
    /// </summary>
    private string CodeFrom(string labFolder)
    {
        string code = Code.Replace("\r\n", "\n").Replace('\r', '\n');
        if (Folder == labFolder)
            return code;

        string Restate(string path) =>
            Path.IsPathRooted(path) || !File.Exists(Path.Combine(Folder, path))
                ? path
                : Relative(Path.Combine(Folder, path), labFolder);

        if (Command.IsOne(code))
            return Command.Parse(code) is ({ Name: "load" }, var file)
                ? $":load {Restate(Command.PathIn(file))}"
                : code;
        foreach (var (start, path) in ScriptSyntax.DirectivePaths(code).Reverse())
            code = code.Remove(start, path.Length).Insert(start, Restate(path));
        return code;
    }
}
