namespace VmSimRepl.Files;

/// <summary>Expands * and ? in paths, because the shells of Windows do not.</summary>
internal static class Wildcards
{
    /// <summary>
    /// As in a Unix shell, a pattern that matches nothing stays as it is, and hidden files are left out.
    /// </summary>
    public static string[] Expand(IEnumerable<string> paths) =>
        [.. paths.SelectMany(path => Matches(path) is [_, ..] found ? found : [path])];

    private static string[] Matches(string path)
    {
        if (Path.Exists(path))
            return [path];
        if (!path.AsSpan().ContainsAny('*', '?') || Path.GetDirectoryName(path) is not { } above)
            return [];

        string pattern = Path.GetFileName(path);
        return
        [
            .. from folder in above.Length == 0 ? [""] : Matches(above).Where(Directory.Exists)
            from name in pattern.AsSpan().ContainsAny('*', '?') ? NamesIn(folder, pattern) : [pattern]
            where Path.Exists(Path.Join(folder, name))
            select Path.Join(folder, name),
        ];
    }

    private static IEnumerable<string> NamesIn(string folder, string pattern) =>
        new DirectoryInfo(folder.Length == 0 ? "." : folder)
            .EnumerateFileSystemInfos(pattern, new EnumerationOptions())
            .Select(entry => entry.Name)
            .Where(name => !name.StartsWith('.'))
            .Order(StringComparer.Ordinal);
}
