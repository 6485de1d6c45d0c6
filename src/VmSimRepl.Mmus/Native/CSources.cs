using System.Text.RegularExpressions;

namespace VmSimRepl.Mmus;

/// <summary>A C file and the headers of its own, which are those that it finds from its folder.</summary>
internal static partial class CSources
{
    private const string Kind = "C file";
    private const int MostFiles = 200;

    /// <returns>The file itself, and then its headers.</returns>
    public static List<SourceFile> Of(string path, SourceReader sources)
    {
        List<SourceFile> files = [sources.Read(path, Kind)];
        HashSet<string> tried = [files[0].Path];

        // A carried file came with all of its headers. Any that now lie beside the lab are someone else's.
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

    /// <summary>Writes the files in UTF-8, which is all that a compiler reads, and laid out as they were.</summary>
    public static void CopyTo(string folder, List<SourceFile> files)
    {
        foreach (SourceFile file in files)
        {
            Directory.CreateDirectory(UserFiles.FolderOf(CopyOf(file, folder)));
            File.WriteAllText(CopyOf(file, folder), file.Text);
        }
    }

    public static string CopyOf(SourceFile file, string folder) =>
        Path.Join(folder, file.Path[Path.GetPathRoot(file.Path.AsSpan()).Length..]);

    /// <summary>
    /// Whether an MMU is the swapping lab's, whose mmu_translate is also told whether it is for a write.
    /// </summary>
    public static bool TakesWriting(List<SourceFile> mmu) =>
        mmu.Exists(file => TwoParameters().IsMatch(Comment().Replace(file.Text, " ")));

    private static IEnumerable<string> Candidates(SourceFile includer, SourceFile main) =>
        from include in Include().Matches(includer.Text.ReplaceLineEndings("\n"))
        let name = include.Groups["name"].Value
        where !Path.IsPathRooted(name)
        from beside in new[] { includer, main }
        select Path.GetFullPath(name, UserFiles.FolderOf(beside.Path));

    [GeneratedRegex("""^[ \t]*#[ \t]*include[ \t]*["<](?<name>[^">\n\0]+)[">]""", RegexOptions.Multiline)]
    private static partial Regex Include();

    [GeneratedRegex(@"//[^\r\n]*|/\*.*?\*/", RegexOptions.Singleline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"\bmmu_translate\s*\([^(),]+,[^()]+\)\s*\{")]
    private static partial Regex TwoParameters();
}
