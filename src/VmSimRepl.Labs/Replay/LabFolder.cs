namespace VmSimRepl.Labs;

/// <summary>The folder in which a lab's steps run. Its two paths differ if it lies behind a symbolic link.</summary>
internal sealed record LabFolder(string AsGiven, string WithoutLinks)
{
    /// <summary>Makes a folder the current one.</summary>
    public static LabFolder Enter(string path)
    {
        Environment.CurrentDirectory = path;
        return new(path, Environment.CurrentDirectory);
    }

    /// <summary>Gives carried files their full paths, in both forms, since a step may look for either.</summary>
    public IEnumerable<SourceUse> Place(CarriedFile[] files) =>
        from file in files
        from folder in new[] { AsGiven, WithoutLinks }
        select new SourceUse(Path.GetFullPath(file.Name, folder), file.Text is null ? null : file.Text + "\n");
}
