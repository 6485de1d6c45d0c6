namespace VmSimRepl.Files;

/// <summary>The files that this process has read, so that no output replaces one of them under another name.</summary>
internal static class InputFiles
{
    private const int ComparedBytes = 1 << 16;

    // Standard input may be redirected from a file, which can then be opened under this name.
    private static readonly HashSet<string> Paths = ["/dev/stdin"];

    public static string[] All
    {
        get
        {
            lock (Paths)
                return [.. Paths];
        }
    }

    public static void Add(string path)
    {
        lock (Paths)
            Paths.Add(Path.GetFullPath(path));
    }

    public static void Protect(string output)
    {
        if (IdentityOf(output) is { } identity && Array.Find(All, input => IdentityOf(input) == identity) is { } same)
            throw new InputException($"Writing {output} would overwrite the input {same}. Name another file.");
    }

    /// <summary>
    /// Identifies a file under any of its names or links, by its length, time and first bytes. .NET cannot ask for the
    /// inode, so a copy that has kept the original's exact time counts as the same file.
    /// </summary>
    /// <returns>Null if there is no content to lose: the file is missing, empty, unreadable or a pipe.</returns>
    private static Identity? IdentityOf(string path)
    {
        try
        {
            // Opening a named pipe, which has no length, would wait for a writer.
            if (!File.Exists(path) || UserFiles.TargetOf(path) is { Exists: true, Length: 0 })
                return null;
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            if (!file.CanSeek)
                return null;
            byte[] start = new byte[Math.Min(file.Length, ComparedBytes)];
            file.ReadExactly(start);
            return new(file.Length, File.GetLastWriteTimeUtc(file.SafeFileHandle), Convert.ToBase64String(start));
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            return null;
        }
    }

    private sealed record Identity(long Length, DateTime Written, string Start);
}
