namespace VmSimRepl.Grading;

/// <summary>
/// The files that some code names in quotes, such as "lib/pages.csx", and those that they name. A C file's headers
/// count too.
/// </summary>
internal sealed partial class NamedFiles
{
    private const long MostBytes = 1L << 30;

    private long _bytes;

    /// <summary>
    /// Finds what a lab's steps name. The lab itself is left out, because it holds the expected outputs.
    /// </summary>
    public NamedFiles(Lab lab)
    {
        Folder = lab.Folder;
        foreach (string? code in lab.Steps.Select(step => step.Code).Concat(lab.Carried.Select(each => each.File.Text)))
            AddNamedIn(code ?? "", Folder);
        if (lab.Setup.MmuPath is { } mmu)
            Add(mmu);
    }

    /// <summary>Finds a source file and what it names.</summary>
    public NamedFiles(string path)
    {
        Folder = UserFiles.FolderOf(path);
        Add(Path.GetFullPath(path));
    }

    public string Folder { get; }

    /// <summary>The length of each file, by its full path.</summary>
    public Dictionary<string, long> Lengths { get; } = [];

    private void AddNamedIn(string code, string folder)
    {
        IEnumerable<string> names = Quoted().Matches(code).Select(text => text.Groups["name"].Value);
        foreach (string name in ColonCommand.LoadedBy(code) is { } loaded ? [loaded] : names)
        {
            if (name.Length > 0 && !name.Contains('\0') && !Path.IsPathRooted(name))
                Add(Path.GetFullPath(UserFiles.Native(name, folder), folder));
        }
    }

    private void Add(string path)
    {
        if (!File.Exists(path) || Lengths.ContainsKey(path))
            return;
        long length = Lengths[path] = UserFiles.TargetOf(path) is { Exists: true } file ? file.Length : 0;
        if ((_bytes += length) > MostBytes)
            throw new InputException($"The files that it names come to over {Spell.Size(MostBytes)}, the limit.");
        if (length > 0 && CSources.IsC(path))
            CSources.Of(path).ForEach(header => Add(header.Path));
        if (length > 0 && Path.GetExtension(path).ToLowerInvariant() is ".csx" or ".cs" or ".c" or ".h")
            AddNamedIn(TextFile.Read(path, "source file", SourceFile.MaxBytes).Text, UserFiles.FolderOf(path));
    }

    [GeneratedRegex("\"(?<name>[^\"\r\n]{0,260})\"")]
    private static partial Regex Quoted();
}
