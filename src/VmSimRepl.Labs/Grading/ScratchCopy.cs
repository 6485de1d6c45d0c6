using System.Text.RegularExpressions;

namespace VmSimRepl.Labs;

/// <summary>
/// A scratch folder for code to run in, with copies of the files that it names. They stand as they do on the disk, so
/// that relative paths hold, and whatever the code writes is gone afterwards.
/// </summary>
internal sealed partial class ScratchCopy : IDisposable
{
    private const long MostBytes = 1L << 30;

    private readonly ScratchFolder _scratch = new();
    private readonly HashSet<string> _copied = [];
    private long _bytes;

    /// <summary>With what a lab's steps name, but not the lab itself, which holds what they should print.</summary>
    public ScratchCopy(Lab lab)
    {
        Folder = Directory.CreateDirectory(PlaceOf(lab.Folder)).FullName;
        foreach (
            string code in lab.Steps.Select(step => step.Code).Concat(lab.Carried.Select(each => each.File.Text ?? ""))
        )
            AddNamedIn(code, lab.Folder);
        if (lab.Setup.MmuPath is { } mmu)
            Add(mmu);
    }

    /// <summary>With a source file, and what that names.</summary>
    public ScratchCopy(string path)
    {
        Folder = Directory.CreateDirectory(PlaceOf(UserFiles.FolderOf(path))).FullName;
        Add(Path.GetFullPath(path));
    }

    /// <summary>What stands for the folder of the lab or the file.</summary>
    public string Folder { get; }

    public string PlaceOf(string fullPath) =>
        Path.Join(_scratch.Path, fullPath[(Path.GetPathRoot(fullPath)?.Length ?? 0)..]);

    /// <summary>The order, for that student and with its files taken from here.</summary>
    public ReplayOrder Seated(ReplayOrder order, string? student) =>
        order with { MmuPath = order.MmuPath is null ? null : PlaceOf(order.MmuPath), Seats = [new(student, Folder)] };

    public void Dispose() => _scratch.Dispose();

    private void AddNamedIn(string code, string folder)
    {
        IEnumerable<string> names = Quoted().Matches(code).Select(text => text.Groups["name"].Value);
        foreach (string name in Command.LoadedBy(code) is { } loaded ? [loaded] : names)
        {
            if (name.Length > 0 && !name.Contains('\0') && !Path.IsPathRooted(name))
                Add(Path.GetFullPath(UserFiles.Native(name, folder), folder));
        }
    }

    private void Add(string path)
    {
        if (!File.Exists(path) || !_copied.Add(path))
            return;
        long length = UserFiles.TargetOf(path) is { Exists: true } file ? file.Length : 0;
        if ((_bytes += length) > MostBytes)
            throw new InputException($"The files that it names come to over {Spell.Size(MostBytes)}, the limit.");

        // A pipe or a device has no length, and reading one might never end.
        string copy = PlaceOf(path);
        Directory.CreateDirectory(UserFiles.FolderOf(copy));
        if (length == 0)
            File.WriteAllBytes(copy, []);
        else
            File.Copy(path, copy, overwrite: true);
        if (length > 0 && Path.GetExtension(path).ToLowerInvariant() is ".csx" or ".cs" or ".c" or ".h")
            AddNamedIn(TextFile.Read(path, "source file", SourceFile.MaxBytes).Text, UserFiles.FolderOf(path));
    }

    [GeneratedRegex("\"(?<name>[^\"\r\n]{0,260})\"")]
    private static partial Regex Quoted();
}
