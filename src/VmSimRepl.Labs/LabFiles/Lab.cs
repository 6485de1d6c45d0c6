namespace VmSimRepl.Labs;

/// <summary>A lab file, read whole.</summary>
/// <param name="Path">Its path as the user gave it.</param>
/// <param name="Lines">Its lines, each with its own ending; those of the front matter too.</param>
/// <param name="Markdown">The text with LF line ends, and blank lines in place of the front matter.</param>
/// <param name="Carried">The source files that it carries, in order.</param>
/// <param name="Illustrations">How many blocks are marked not to be run.</param>
internal sealed record Lab(
    string Path,
    TextFile File,
    string[] Lines,
    FrontMatter FrontMatter,
    string Markdown,
    IReadOnlyList<LabStep> Steps,
    IReadOnlyList<(CarriedFile File, BlockLines Lines)> Carried,
    int Illustrations
)
{
    public const int MaxBytes = 64 << 20;

    public string Folder { get; } = UserFiles.FolderOf(Path);

    public MachineSetup Setup => FrontMatter.Setup;

    /// <summary>Whether any step's output is checked. If none is, a replay proves nothing.</summary>
    public bool HasComparedSteps => Steps.Any(step => step.Kind == StepKind.Compared || step.Points is not null);

    public bool IsAssignment { get; } = Steps.Any(step => step.Points is not null || step.Kind == StepKind.Task);

    /// <summary>Whether the lab has code for the instructor's eyes only: a solution, or a hidden step.</summary>
    public bool HasSecrets =>
        Steps.Any(step => step.SolutionLines is not null || step is { IsHidden: true, IsWithheld: false });

    /// <summary>The steps that earn points, each with the name of its column in a gradebook.</summary>
    public List<(LabStep Step, string Name)> Items =>
        [.. Steps.Where(step => step.Points is not null).Select((step, i) => (step, step.Id ?? $"{i + 1}"))];

    public List<LabStep> Questions => [.. Steps.Where(step => step.Kind == StepKind.Question)];

    /// <summary>The first version of each carried file. Steps use it until a later version is carried.</summary>
    public CarriedFile[] FirstFiles => [.. Carried.Select(each => each.File).DistinctBy(file => file.Name)];

    /// <summary>A path as a lab in <paramref name="folder"/> writes it, the same on every platform.</summary>
    public static string PathFrom(string folder, string fullPath) =>
        System.IO.Path.GetRelativePath(folder, fullPath).Replace(System.IO.Path.DirectorySeparatorChar, '/');

    public static void RequireNew(string path, string ending = ".")
    {
        if (System.IO.File.Exists(path))
            throw new InputException($"{path} exists, and is never overwritten. Name a new file{ending}");
    }

    /// <summary>Encodes text for a lab file, in the encoding that the file already has.</summary>
    public static byte[] Encode(string text, TextFile style, string path, long bytesBefore = 0)
    {
        byte[] bytes = style.Encode(text)
            ?? throw new InputException(
                $"The encoding of {path} lacks a character that must go in it. Save the file as UTF-8 and try again."
            );
        return bytesBefore + bytes.Length <= MaxBytes
            ? bytes
            : throw new InputException($"{path} would grow past {Spell.Size(MaxBytes)}, the limit for a lab file.");
    }

    /// <summary>The same lab, to be run with another student's variant.</summary>
    public Lab For(string? student) =>
        this with { FrontMatter = FrontMatter with { Setup = Setup with { Student = student } } };

    public string Locate(LabStep step) => $"{Path}:{step.CodeLines.First + 1}";

    /// <summary>The lines between a step and the one before; for <c>Steps.Count</c>, those after the last.</summary>
    public BlockLines GapBefore(int step) =>
        new(
            step > 0 ? Steps[step - 1].CodeLines.Last + 1 : 0,
            (step < Steps.Count ? Steps[step].CodeLines.First : Lines.Length) - 1
        );

    /// <summary>The prose between a step and the one before.</summary>
    public string ProseBefore(int step)
    {
        BlockLines gap = GapBefore(step);
        BlockLines?[] notProse =
        [
            FrontMatter.Lines,
            .. step > 0 ? Steps[step - 1].Blocks : [],
            .. Carried.Select(each => each.Lines).Where(lines => gap.Has(lines.First)),
        ];
        return string.Join(
                '\n',
                Enumerable
                    .Range(gap.First, gap.Last - gap.First + 1)
                    .Where(line => !notProse.Any(block => block?.Has(line) == true))
                    .Select(line => Lines[line].TrimEnd('\r', '\n'))
            )
            .Trim('\n');
    }

    public Lab RequireSteps() =>
        Steps.Count + Illustrations > 0
            ? this
            : throw new InputException(
                $"{Path} has no steps. A step is a block that starts with ```csharp and ends with ```."
            );
}
