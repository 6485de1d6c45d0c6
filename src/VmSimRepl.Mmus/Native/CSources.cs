namespace VmSimRepl.Mmus;

/// <summary>Finds a C file's own headers, as opposed to the system's.</summary>
internal static partial class CSources
{
    private const string Kind = "C file";
    private const int MostFiles = 200;

    public static bool IsC(string? path) => path?.EndsWith(".c", StringComparison.OrdinalIgnoreCase) == true;

    /// <returns>The file itself, and then its headers.</returns>
    public static List<SourceFile> Of(string path, SourceReader? sources = null)
    {
        sources ??= new SourceReader();
        List<SourceFile> files = [sources.Read(path, Kind)];
        HashSet<string> tried = [files[0].Path];

        // A C file that is stored inside a lab file has all its headers stored there too. Headers on disk are ignored.
        bool carried = sources.Copies.ContainsKey(files[0].Path);
        for (int i = 0; i < files.Count; i++)
        {
            foreach (string header in Candidates(files[i], files[0]).Where(tried.Add))
            {
                if ((!carried || sources.Copies.ContainsKey(header)) && sources.Exists(header, optional: true))
                    files.Add(sources.Read(header, Kind));
            }
            if (files.Count > MostFiles)
                throw new InputException($"{path} includes more than {MostFiles} files of its own, the limit.");
        }
        return files;
    }

    private static IEnumerable<string> Candidates(SourceFile includer, SourceFile main) =>
        from include in Include().Matches(includer.Text.ReplaceLineEndings("\n"))
        let name = include.Groups["name"].Value
        where !Path.IsPathRooted(name)
        from beside in new[] { includer, main }
        select Path.GetFullPath(name, UserFiles.FolderOf(beside.Path));

    [GeneratedRegex("""^[ \t]*#[ \t]*include[ \t]*["<](?<name>[^">\n\0]+)[">]""", RegexOptions.Multiline)]
    private static partial Regex Include();
}
