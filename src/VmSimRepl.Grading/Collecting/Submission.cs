namespace VmSimRepl.Grading;

/// <summary>How the names of hand-ins are read. The lower-case names are the values of --names.</summary>
internal enum Names
{
    Guessed,
    Plain,
    Canvas,
    Moodle,
}

/// <summary>A file or a folder that a student handed in.</summary>
/// <param name="Path">Where it can be read, which may be in a scratch folder.</param>
/// <param name="Shown">The path to show to the grader, such as class.zip/ada/mmu.c.</param>
/// <param name="Upload">The course platform's number for the upload, which is higher for a later one.</param>
internal sealed record Entry(string Path, string Shown, long Upload = 0)
{
    public bool IsLate { get; init; }

    public Names Names { get; init; }

    public string Name => System.IO.Path.GetFileName(Path);

    public string Extension => System.IO.Path.GetExtension(Path).ToLowerInvariant();

    public bool IsSource => Extension is ".c" or ".csx";

    public bool IsText => Extension is ".md" or ".markdown" or ".txt";

    public bool IsFolder => Directory.Exists(Path);

    public static bool IsMmuName(string name) => name.ToLowerInvariant() is "mmu.c" or "mmu.csx";

    /// <summary>Replaces the scratch path in a message with the path that the grader knows.</summary>
    public string Reword(string message) => message.Replace(Path, Shown, StringComparison.Ordinal);
}

/// <summary>All that one student handed in.</summary>
/// <param name="Place">The file or folder to name, if none of the files is the hand-in.</param>
/// <param name="Notes">What could not be unpacked or listed.</param>
internal sealed record Submission(Owner Owner, Entry Place, List<Entry> Files, List<string> Notes)
{
    /// <summary>A file that could have been the hand-in or a part of it, but could not be unpacked.</summary>
    public Entry? Damaged { get; set; }
}

/// <summary>A student, as the name of a file or folder gives them.</summary>
/// <param name="Id">The platform's number for them, if the name is a platform's.</param>
internal sealed partial record Owner(string Student, string? Id = null)
{
    public bool IsLate { get; init; }

    /// <summary>What the student called the file, before the platform renamed it.</summary>
    public string OwnName { get; init; } = "";

    public long Upload { get; init; }

    public static Owner Of(Entry entry)
    {
        Match named = entry.Names switch
        {
            Names.Plain => Match.Empty,
            Names.Canvas => Canvas().Match(entry.Name),
            Names.Moodle => Moodle().Match(entry.Name),
            _ => Moodle().Match(entry.Name) is { Success: true } moodle ? moodle : Canvas().Match(entry.Name),
        };
        if (!named.Success)
            return new(entry.IsFolder ? entry.Name : Path.GetFileNameWithoutExtension(entry.Name))
            {
                OwnName = entry.Name,
            };
        return new(named.Groups["student"].Value, named.Groups["id"].Value)
        {
            IsLate = named.Groups["late"].Success,
            OwnName = named.Groups["file"].Value,
            Upload = long.Parse("0" + named.Groups["upload"].Value, CultureInfo.InvariantCulture),
        };
    }

    [GeneratedRegex(
        @"^(?<student>.+)_(?<id>[0-9]+)_assignsubmission_[a-z]+_?(?<file>.*)$",
        RegexOptions.IgnoreCase | RegexOptions.Singleline
    )]
    private static partial Regex Moodle();

    [GeneratedRegex(
        @"^(?<student>.+?)(?<late>_LATE)?_(?<id>[0-9]+)_(?<upload>[0-9]{1,18})_(?<file>.+)$",
        RegexOptions.IgnoreCase | RegexOptions.Singleline
    )]
    private static partial Regex Canvas();
}
