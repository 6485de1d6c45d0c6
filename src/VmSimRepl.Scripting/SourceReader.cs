using System.Collections.Concurrent;

namespace VmSimRepl.Scripting;

/// <summary>A look at a source file, and what it found.</summary>
/// <param name="Path">The file's full path.</param>
/// <param name="Text">Null if there was no such file.</param>
/// <param name="Optional">Whether all goes well without it, as without a header of one's own named stdio.h.</param>
internal sealed record SourceUse(string Path, string? Text, bool Optional = false);

/// <summary>
/// The one way to a script, a C file or a header. So a session can tell which it used, and a replay can put the copies
/// that a lab carries in their place.
/// </summary>
internal sealed class SourceReader
{
    public const string Script = "script";

    private static ConcurrentDictionary<(string Path, int Line), bool> Mentioned => field ??= [];

    /// <summary>By full path, the texts that stand in for files. Null stands for there being none.</summary>
    public Dictionary<string, string?> Copies { get; } = [];

    public Action<SourceUse>? Listener { get; set; }

    /// <summary>
    /// Warns of a stray byte, once, and past any recording: the copy that a lab carries will not have it.
    /// </summary>
    public static TextFile Mention(TextFile file, string path)
    {
        if (file.StrayLine is not { } line || !Mentioned.TryAdd((Path.GetFullPath(path), line), true))
            return file;
        ScriptConsole.WarnAside(
            $"{path}:{line}: line {line} has a byte that is not UTF-8, as the rest of the file is. "
                + "It is read as Windows-1252. Retype that character."
        );
        return file;
    }

    public SourceFile Read(string path, string kind = Script)
    {
        path = UserFiles.Native(path);
        string extension = kind == Script ? Path.GetExtension(path).ToLowerInvariant() : "";
        if (extension == ".md")
            throw new InputException($"{path} is a lab file, not a script. Run it with: vmsim replay {path}");
        if (extension == ".c")
            throw new InputException($"{path} is C, not a script. For an MMU, use vmsim check {path} or --mmu {path}");

        string full = path.Length == 0 || path.Contains('\0') ? path : Path.GetFullPath(path);
        string text = Copies.TryGetValue(full, out string? copy)
            ? copy ?? throw UserFiles.Refusal($"read the {kind}", path, new FileNotFoundException())
            : Mention(TextFile.Read(path, kind, SourceFile.MaxBytes), path).Text;

        // Even where a copy stands in, the file of that name is the user's source and no place for an output.
        InputFiles.Add(full);
        Listener?.Invoke(new SourceUse(full, text));
        return new SourceFile(full, text);
    }

    public bool Exists(string fullPath, bool optional = false)
    {
        bool exists = Copies.TryGetValue(fullPath, out string? copy) ? copy is not null : File.Exists(fullPath);
        if (!exists)
            Listener?.Invoke(new SourceUse(fullPath, null, optional));
        return exists;
    }

    /// <summary>Whether compiling would read the same again as it did for <paramref name="code"/>.</summary>
    public bool StillHas(CompiledCode code)
    {
        for (int i = 1; i < code.Sources.Length; i++)
        {
            // A pipe cannot be read twice, and has no length.
            SourceFile loaded = code.Sources[i];
            bool readable = Copies.TryGetValue(loaded.Path, out string? copy)
                ? copy is not null
                : new FileInfo(loaded.Path) is { Exists: true } file && (file.Length > 0 || loaded.Text.Length == 0);
            if (!readable || Read(loaded.Path) != loaded)
                return false;
        }
        return true;
    }
}
