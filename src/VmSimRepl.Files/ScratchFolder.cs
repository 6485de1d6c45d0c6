namespace VmSimRepl.Files;

/// <summary>A private, empty folder that goes away with its owner or with the process.</summary>
internal sealed class ScratchFolder : IDisposable
{
    /// <summary>
    /// Names a parent process's folder. Ours go inside it, so that they are removed even if we are killed.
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

    /// <returns>Null where none can be made.</returns>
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
            // What a user's code has locked or removed there must not cost us our result.
        }
    }
}
