using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace VmSimRepl.Scripting;

/// <summary>
/// Finds the file that #load names, relative to the loading file, and keeps its text for errors and the cache.
/// </summary>
internal sealed class LoadResolver(string mainPath, SourceReader sources) : SourceReferenceResolver
{
    // Roslyn loads each file only once, but forgets the main script. So a #load of the main script gets an empty text.
    private const string AlreadyRunning = "already-running";

    public List<SourceFile> Loaded { get; } = [];

    /// <summary>Texts to compile in place of the loaded files, by path.</summary>
    public Dictionary<string, string> Replacements { get; set; } = [];

    public override string? NormalizePath(string path, string? baseFilePath) => null;

    public override string? ResolveReference(string path, string? baseFilePath)
    {
        if (path.Contains('\0'))
            return null;
        string folder = SourceFile.FolderOf(baseFilePath),
            full = Path.GetFullPath(UserFiles.Native(path, folder), folder);
        return full == mainPath ? AlreadyRunning
            : sources.Exists(full) ? full
            : null;
    }

    public override SourceText ReadText(string resolvedPath)
    {
        if (resolvedPath == AlreadyRunning)
            return SourceText.From("", Encoding.UTF8);
        lock (Loaded)
        {
            if (Loaded.Find(known => known.Path == resolvedPath) is not { } file)
                Loaded.Add(file = sources.Read(resolvedPath));
            string text = Replacements.GetValueOrDefault(resolvedPath, file.Text);
            return SourceText.From(text, Encoding.UTF8, SourceHashAlgorithm.Sha256);
        }
    }

    public override Stream OpenRead(string resolvedPath) =>
        new MemoryStream(Encoding.UTF8.GetBytes(ReadText(resolvedPath).ToString()));

    public override bool Equals(object? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => mainPath.GetHashCode(StringComparison.Ordinal);
}
