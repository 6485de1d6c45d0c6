namespace VmSimRepl.Scripting;

/// <summary>C# text and where it came from: a file's full path, or a made-up name for typed input.</summary>
internal sealed record SourceFile(string Path, string Text)
{
    public const int MaxBytes = 8 << 20;
    private const string TypedPrefix = "typed-input-";

    public static bool IsTyped(string path) => path.StartsWith(TypedPrefix, StringComparison.Ordinal);

    public static SourceFile Read(string path)
    {
        string extension = System.IO.Path.GetExtension(path).ToLowerInvariant();
        if (extension == ".md")
            throw new InputException($"{path} is a lab file, not a script. Run it with: vmsim replay {path}");
        if (extension == ".c")
            throw new InputException($"{path} is C, not a script. For an MMU, use vmsim check {path} or --mmu {path}");

        string text = TextFile.Read(path, "script", MaxBytes).Text;
        return new(System.IO.Path.GetFullPath(path), text);
    }

    public static SourceFile Typed(string code, int number) =>
        code.Length <= MaxBytes
            ? new(TypedPrefix + number, code)
            : throw new InputException(
                $"The input is larger than {Spell.Size(MaxBytes)}, the limit for a script. Split it up."
            );

    /// <summary>The folder that its relative paths start from.</summary>
    public static string FolderOf(string? path) =>
        (path is null || IsTyped(path) ? null : System.IO.Path.GetDirectoryName(path)) ?? Environment.CurrentDirectory;
}
