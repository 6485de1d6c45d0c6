using Markdig.Syntax;

namespace VmSimRepl.Labs;

/// <summary>The lines of one fenced block, counted from 0, with both fences.</summary>
internal sealed record BlockLines(int First, int Last);

/// <summary>A step as a lab file has it.</summary>
/// <param name="Code">The submission.</param>
/// <param name="Output">What the file says that it prints.</param>
/// <param name="Interrupted">Whether it is marked to be skipped.</param>
/// <param name="CodeLines">Where its code block is.</param>
/// <param name="OutputLines">Where its output block is, if it has one.</param>
internal sealed record LabStep(
    string Code,
    string Output,
    bool Interrupted,
    BlockLines CodeLines,
    BlockLines? OutputLines
);

/// <summary>A lab file, read whole.</summary>
/// <param name="Path">Its path as the user gave it.</param>
/// <param name="File">Its text and encoding.</param>
/// <param name="Lines">Its lines, each with its own ending; those of the front matter too.</param>
/// <param name="FrontMatter">Where that is, if it has one.</param>
/// <param name="Document">Its Markdown.</param>
/// <param name="Setup">The machine that it asks for.</param>
/// <param name="Steps">Its steps, in order.</param>
internal sealed record Lab(
    string Path,
    TextFile File,
    string[] Lines,
    BlockLines? FrontMatter,
    MarkdownDocument Document,
    MachineSetup Setup,
    IReadOnlyList<LabStep> Steps
)
{
    public const int MaxBytes = 64 << 20;

    public string Folder { get; } = UserFiles.FolderOf(Path);

    public string Newline =>
        Lines[0] is [.., '\r', '\n'] ? "\r\n"
        : Lines[0] is [.., '\r'] ? "\r"
        : "\n";

    public static InputException CannotEncode(string path) =>
        new($"The encoding of {path} lacks a character that must go in it. Save the file as UTF-8 and try again.");

    public string Locate(LabStep step) => $"{Path}:{step.CodeLines.First + 1}";

    /// <summary>
    /// The prose between a step and the one before; for <c>Steps.Count</c>, the prose after the last.
    /// </summary>
    public string ProseBefore(int step)
    {
        LabStep? previous = step > 0 ? Steps[step - 1] : null;
        int start = previous is null ? 0 : previous.CodeLines.Last + 1,
            end = step < Steps.Count ? Steps[step].CodeLines.First : Lines.Length;
        BlockLines? notProse = previous is null ? FrontMatter : previous.OutputLines;
        return string.Join(
                '\n',
                Enumerable
                    .Range(start, end - start)
                    .Where(line => !(line >= notProse?.First && line <= notProse.Last))
                    .Select(line => Lines[line].TrimEnd('\r', '\n'))
            )
            .Trim('\n');
    }

    public Lab RequireSteps() =>
        Steps.Count > 0
            ? this
            : throw new InputException(
                $"{Path} has no steps. A step is a block that starts with ```csharp and ends with ```."
            );
}
