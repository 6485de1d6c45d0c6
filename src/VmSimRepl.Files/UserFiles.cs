namespace VmSimRepl.Files;

internal static class UserFiles
{
    public static bool IsFileError(Exception e) => e is IOException or UnauthorizedAccessException or ArgumentException;

    public static string FolderOf(string path) => Path.GetFullPath("..", Path.GetFullPath(path));

    /// <summary>Converts a path written on Windows, such as lib\mmu.csx, unless a file has exactly that name.</summary>
    public static string Native(string path, string folder = "") =>
        path.Contains('\\') && !Path.Exists(Path.Combine(folder, path))
            ? path.Replace('\\', Path.DirectorySeparatorChar)
            : path;

    public static InputException Refusal(string verb, string path, Exception cause) =>
        new(
            $"Cannot {verb} {path}: "
                + cause switch
                {
                    _ when Directory.Exists(path) => "it is a folder, not a file.",
                    FileNotFoundException => "there is no such file.",
                    DirectoryNotFoundException => "its folder does not exist.",
                    UnauthorizedAccessException => "permission denied.",
                    _ => cause.Message,
                }
        );

    /// <summary>Opens an input file, and records it so that no output can overwrite it.</summary>
    public static FileStream OpenRead(string path, string kind)
    {
        FileStream file = Open($"read the {kind}", path, FileMode.Open, FileAccess.Read);
        InputFiles.Add(path);
        return file;
    }

    /// <summary>Opens an unbuffered stream, so that a full disk is reported by the write that fails.</summary>
    public static FileStream OpenWrite(string path, FileMode mode) => Open("write", path, mode, FileAccess.Write);

    public static FileInfo TargetOf(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link && link.ResolveLinkTarget(true) is FileInfo target
            ? target
            : new FileInfo(path);

    /// <summary>Resolves every symbolic link in a full path, including links to folders.</summary>
    public static string WithoutLinks(string fullPath, int linksLeft = 40)
    {
        if (Path.GetDirectoryName(fullPath) is not { } parent)
            return fullPath;
        string folder = WithoutLinks(parent, linksLeft),
            path = Path.Join(folder, Path.GetFileName(fullPath));
        return new FileInfo(path).LinkTarget is not { } target ? path
            : linksLeft > 0 ? WithoutLinks(Path.GetFullPath(target, folder), linksLeft - 1)
            : throw new IOException("Its links go round in a circle.");
    }

    // The file is fully shared, so that even on Windows an editor can save it while it is open here.
    private static FileStream Open(string verb, string path, FileMode mode, FileAccess access)
    {
        try
        {
            return new FileStream(path, mode, access, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception e) when (IsFileError(e))
        {
            throw Refusal(verb, path, e);
        }
    }
}
