namespace VmSimRepl.Grading;

/// <summary>
/// A scratch folder for a student's code to run in. It has copies of the files that the code names, laid out as on the
/// disk so that relative paths work. Whatever the code writes there is removed afterwards.
/// </summary>
internal sealed class ScratchCopy : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public ScratchCopy(NamedFiles files)
    {
        try
        {
            Folder = Directory.CreateDirectory(PlaceOf(files.Folder)).FullName;
            foreach (var (path, length) in files.Lengths)
            {
                string copy = PlaceOf(path);
                Directory.CreateDirectory(UserFiles.FolderOf(copy));

                // A pipe or a device has length 0 too, and reading one might never end.
                if (length == 0)
                    File.WriteAllBytes(copy, []);
                else
                    File.Copy(path, copy, overwrite: true);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The copy of the folder that the code runs in.</summary>
    public string Folder { get; }

    /// <summary>Where the copy of a file is.</summary>
    public string PlaceOf(string fullPath) =>
        Path.Join(_scratch.Path, fullPath[(Path.GetPathRoot(fullPath)?.Length ?? 0)..]);

    public void Dispose() => _scratch.Dispose();
}
