using System.Text.RegularExpressions;

namespace VmSimRepl.Labs;

/// <summary>
/// Something that a session adds to a lab file. A step that is typed twice makes two different entries.
/// </summary>
internal abstract record LabEntry
{
    private static long _made;

    public long Number { get; } = Interlocked.Increment(ref _made);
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

    [GeneratedRegex(@"(?<keep>\\[^\n]|(?<!`)`[^`\n]+`(?!`))|`+|~{3,}|<|^-(?=--)", RegexOptions.Multiline)]
    private static partial Regex Markup();
}

/// <summary>A submission, with all that it read and printed.</summary>
/// <param name="Code">C#, or a :command.</param>
/// <param name="Output">Plain text.</param>
/// <param name="Kind">What a replay is to do with it.</param>
/// <param name="Home">The folder in which its session, or its lab, started.</param>
/// <param name="Folder">The folder that was current when it ran.</param>
/// <param name="Input">The lines that it read.</param>
/// <param name="Sources">The source files that it looked for.</param>
internal sealed record StepEntry(
    string Code,
    string Output,
    StepKind Kind,
    string Home,
    string Folder,
    string Input,
    SourceUse[] Sources
) : LabEntry
{
    /// <summary>The words after its fence's language, where it came from a lab that had some.</summary>
    public string Marks { get; init; } = "";

    public string Answer { get; init; } = "";

    public static StepEntry Of(string code, StepResult result, string home, string folder) =>
        new(
            code,
            result.Output.Text,
            result.Outcome.WasCutShort ? StepKind.Interrupted : StepKind.Compared,
            home,
            folder,
            result.Input,
            result.Outcome.WasCutShort ? [] : result.Sources
        );

    public bool IsWrittenAs(LabStep step, string labFolder) => step.Code == Code || step.Code == CodeFrom(labFolder);

    /// <summary>
    /// The code, with the paths of :load, #load and #r restated from the lab's folder, where a replay starts.
    /// </summary>
    public string CodeFrom(string labFolder)
    {
        // A step that changed the current folder does so in a replay too, from where that starts.
        string replayFolder = Path.GetFullPath(Path.GetRelativePath(Home, Folder), labFolder);
        string Restate(string path) =>
            path.Length == 0 || path.Contains('\0') || (Home == labFolder && IsPortable(path))
                ? path
                : Lab.PathFrom(replayFolder, Path.GetFullPath(UserFiles.Native(path, Folder), Folder));
        static bool IsPortable(string path) => !Path.IsPathRooted(path) && !path.Contains('\\');

        string code = Code.Replace("\r\n", "\n").Replace('\r', '\n');
        if (Command.IsOne(code))
            return Command.LoadedBy(code) is { } file && Restate(file) != file ? $":load {Restate(file)}" : code;

        // A library may also be named as an assembly, or lie at the same place on every computer.
        foreach (var (start, path, isLoad) in ScriptSyntax.DirectivePaths(code).Reverse())
        {
            if (isLoad || (!Path.IsPathRooted(path) && File.Exists(Path.Combine(Folder, path))))
                code = code.Remove(start, path.Length).Insert(start, Restate(path));
        }
        return code;
    }
}
