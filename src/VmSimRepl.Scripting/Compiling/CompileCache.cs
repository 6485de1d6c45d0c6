using System.Runtime.InteropServices;

namespace VmSimRepl.Scripting;

/// <summary>
/// Keeps compiled scripts, so that an unchanged script runs without the compiler. If the cache fails, the script is
/// just compiled again.
/// </summary>
internal sealed class CompileCache(string folder, bool stepped = false, long maxBytes = 64 << 20, int maxEntries = 500)
{
    /// <summary>Identifies this build of .NET and of vmsim.</summary>
    public static string Build { get; } = DescribeBuild();

    public static CompileCache? Open(bool stepped) =>
        UserFolders.Cache() is { } folder ? new CompileCache(folder, stepped) : null;

    public CompiledCode? Find(SourceFile source, SourceReader sources)
    {
        var file = new FileInfo(PathFor(source));
        try
        {
            if (!file.Exists || file.Length > maxBytes)
                return null;
            CompiledCode? code = CacheEntry.Read(File.ReadAllBytes(file.FullName), Context(source));
            return code is not null && code.Sources[0] == source && sources.LoadsAreUnchanged(code) ? code : null;
        }
        catch (Exception e) when (e is InputException || UserFiles.IsFileError(e))
        {
            return null;
        }
    }

    public void Store(CompiledCode code)
    {
        string path = PathFor(code.Sources[0]),
            draft = $"{path}.{Environment.ProcessId}";
        try
        {
            File.WriteAllBytes(draft, CacheEntry.Write(code, Context(code.Sources[0])));
            File.Move(draft, path, overwrite: true);
            Trim();
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            // The next run compiles again, and a later Trim removes any draft.
        }
    }

    /// <summary>Everything that affects the compiled code, apart from the sources and libraries.</summary>
    private string Context(SourceFile source) => $"{SourceFile.FolderOf(source.Path)}|{Build}|{stepped}";

    private static string DescribeBuild()
    {
        string build = $"{RuntimeInformation.FrameworkDescription}|{RuntimeEnvironment.GetRuntimeDirectory()}";

        // Guid.ToString would slow every start, because the runtime must first compile its vector code.
        foreach (var assembly in ScriptApi.Assemblies)
            build += "|" + BitConverter.ToString(assembly.ManifestModule.ModuleVersionId.ToByteArray());
        return build;
    }

    // Two scripts may hash to one name. Find compares the context and the source, so that is just a miss.
    private string PathFor(SourceFile source) =>
        Path.Combine(folder, CacheEntry.NameFor($"{Context(source)}|{source.Path}|{source.Text}"));

    private void Trim()
    {
        FileSystemInfo[] files = new DirectoryInfo(folder).GetFileSystemInfos();
        Array.Sort(files, (a, b) => b.LastWriteTimeUtc.CompareTo(a.LastWriteTimeUtc));
        long bytes = 0;
        for (int i = 0; i < files.Length; i++)
        {
            // A folder here is the scratch folder of a compile that is still running or was killed.
            if ((bytes += (files[i] as FileInfo)?.Length ?? 0) <= maxBytes && i < maxEntries)
                continue;
            if (files[i] is DirectoryInfo scratch)
                scratch.Delete(recursive: true);
            else
                files[i].Delete();
        }
    }
}
