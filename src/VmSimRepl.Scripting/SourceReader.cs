using System.Collections.Concurrent;

namespace VmSimRepl.Scripting;

/// <summary>
/// One attempt to read a source file, by its full path. Text is null if the file is missing. Optional means that it
/// may be, as a stdio.h in the user's folder usually is.
/// </summary>
internal sealed record SourceUse(string Path, string? Text, bool Optional = false);

/// <summary>
/// Reads every script, C file and header. That lets a session record which files it used, and lets a replay substitute
/// the copies that a lab file carries.
/// </summary>
internal sealed class SourceReader
{
    public const string Script = "script";

    private static ConcurrentDictionary<(string Path, int Line), bool> Mentioned => field ??= [];

    /// <summary>Texts to use in place of files, by full path. A null text means that the file is missing.</summary>
    public Dictionary<string, string?> Copies { get; } = [];

    public Action<SourceUse>? Listener { get; set; }

    /// <summary>Warns once of a byte that is not UTF-8. The warning is not recorded: a lab's copy is clean.</summary>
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

        // Even if a copy was read, no output may overwrite the real file.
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

    /// <summary>Whether each file that <paramref name="code"/> loaded still has the same text.</summary>
    public bool LoadsAreUnchanged(CompiledCode code)
    {
        for (int i = 1; i < code.Sources.Length; i++)
        {
            // A pipe has length 0 and cannot be read twice, so it counts as changed.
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
