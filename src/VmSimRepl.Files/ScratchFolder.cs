namespace VmSimRepl.Files;

/// <summary>A private, empty folder that is deleted on Dispose, or when the process exits.</summary>
internal sealed class ScratchFolder : IDisposable
{
    /// <summary>
    /// The environment variable that names a parent process's scratch folder. A child makes its folders in there, so
    /// that the parent removes them even if the child is killed.
    /// </summary>
    public const string ParentVariable = "VMSIM_SCRATCH";

    private readonly ExitDuty _removal;

    public ScratchFolder()
    {
        Path =
            Environment.GetEnvironmentVariable(ParentVariable) is { } parent && Directory.Exists(parent)
                ? Directory.CreateDirectory(System.IO.Path.Join(parent, Guid.NewGuid().ToString("N"))).FullName
                : Directory.CreateTempSubdirectory("vmsim-").FullName;
        _removal = new ExitDuty(Remove);
    }

    public string Path { get; }

    public static ScratchFolder? TryCreate()
    {
        try
        {
            return new ScratchFolder();
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            return null;
        }
    }

    public void Dispose() => _removal.Dispose();

    private void Remove()
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            // A user's code may have locked or removed files here. Failing to tidy up must not fail the run.
        }
    }
}
