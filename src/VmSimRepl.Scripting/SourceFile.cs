namespace VmSimRepl.Scripting;

/// <summary>Source text and where it came from: a file's full path, or a made-up name for typed input.</summary>
internal sealed record SourceFile(string Path, string Text)
{
    public const int MaxBytes = 8 << 20;
    private const string TypedPrefix = "typed-input-";

    public static bool IsTyped(string path) => path.StartsWith(TypedPrefix, StringComparison.Ordinal);

    public static SourceFile Typed(string code, int number) =>
        code.Length <= MaxBytes
            ? new(TypedPrefix + number, code)
            : throw new InputException(
                $"The input is larger than {Spell.Size(MaxBytes)}, the limit for a script. Split it up."
            );

    /// <summary>The folder where a source's relative paths start. For typed input, the current folder.</summary>
    public static string FolderOf(string? path) =>
        (path is null || IsTyped(path) ? null : System.IO.Path.GetDirectoryName(path)) ?? Environment.CurrentDirectory;
}
