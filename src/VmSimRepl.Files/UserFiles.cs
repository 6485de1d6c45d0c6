namespace VmSimRepl.Files;

/// <summary>Opens and replaces the files that users name, and words the ways in which that fails.</summary>
internal static class UserFiles
{
    public static bool IsFileError(Exception e) => e is IOException or UnauthorizedAccessException or ArgumentException;

    /// <summary>The full path of the folder that a file is in.</summary>
    public static string FolderOf(string path) => Path.GetFullPath("..", Path.GetFullPath(path));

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

    public static FileStream OpenRead(string path, string kind) =>
        Open($"read the {kind}", path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>An unbuffered stream, so that a full disk shows at the write that meets it.</summary>
    public static FileStream OpenWrite(string path, FileMode mode) =>
        Open("write", path, mode, FileAccess.Write, FileShare.Read);

    /// <summary>
    /// Writes a file whole or not at all. An existing one keeps its permissions, and a link stays a link.
    /// </summary>
    public static void Replace(string path, ReadOnlySpan<byte> content)
    {
        string? draft = null;
        try
        {
            var target = new FileInfo(path);
            if (target.LinkTarget is not null && target.ResolveLinkTarget(returnFinalTarget: true) is FileInfo linked)
                target = linked;
            if (target is { Exists: true, Length: 0 } || !target.Exists && File.Exists(path))
            {
                // There is nothing to lose, and it may be a device or a pipe, which a rename would destroy.
                File.WriteAllBytes(path, content);
                return;
            }
            if (target is { Exists: true, IsReadOnly: true })
                throw new UnauthorizedAccessException();

            draft = $"{target.FullName}.{Environment.ProcessId}.tmp";
            using (var stream = new FileStream(draft, FileMode.Create))
            {
                if (target.Exists && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(draft, target.UnixFileMode);
                stream.Write(content);
                stream.Flush(flushToDisk: true);
            }
            File.Move(draft, target.FullName, overwrite: true);
        }
        catch (Exception e) when (IsFileError(e))
        {
            if (File.Exists(draft))
                File.Delete(draft);
            throw Refusal("write", path, e);
        }
    }

    /// <summary>Refuses an output that would destroy the input that it is made from.</summary>
    public static void RequireDistinct(string flag, string? output, string? input)
    {
        if (File.Exists(output) && File.Exists(input) && FinalPath(output) == FinalPath(input))
            throw new InputException($"{flag} {output} would overwrite its own input. Name another file.");
    }

    private static string FinalPath(string path) =>
        File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);

    private static FileStream Open(string verb, string path, FileMode mode, FileAccess access, FileShare share)
    {
        try
        {
            return new FileStream(path, mode, access, share, bufferSize: 0);
        }
        catch (Exception e) when (IsFileError(e))
        {
            throw Refusal(verb, path, e);
        }
    }
}
