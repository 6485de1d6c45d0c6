using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Reflection.Metadata;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Scripting;

namespace VmSimRepl.Scripting;

/// <summary>
/// Serves #r, and finds what such a library needs in turn. What our own assemblies need stays unresolved: scripts
/// cannot use it, and reading it all would be a quarter of a first run.
/// </summary>
internal sealed class LibraryResolver : MetadataReferenceResolver
{
    private readonly ScriptMetadataResolver _standard = ScriptMetadataResolver.Default.WithBaseDirectory(
        Environment.CurrentDirectory
    );
    private readonly ConcurrentDictionary<string, Library> _served = [];

    public override bool ResolveMissingAssemblies => true;

    public override ImmutableArray<PortableExecutableReference> ResolveReference(
        string reference,
        string? baseFilePath,
        MetadataReferenceProperties properties
    )
    {
        // Left to itself, it would take a bare file name for the library of ours that has that name.
        string folder = SourceFile.FolderOf(baseFilePath),
            beside = Path.Combine(folder, UserFiles.Native(reference, folder));
        if (File.Exists(beside) && Path.GetExtension(beside).ToLowerInvariant() is ".dll" or ".exe")
            reference = beside;
        return [.. _standard.ResolveReference(reference, baseFilePath, properties).Select(Fingerprinted)];
    }

    public override PortableExecutableReference? ResolveMissingAssembly(
        MetadataReference definition,
        AssemblyIdentity referenceIdentity
    ) =>
        definition is PortableExecutableReference { FilePath: { } path }
        && IsUsers(path)
        && _standard.ResolveMissingAssembly(definition, referenceIdentity) is { } found
            ? Fingerprinted(found)
            : null;

    /// <summary>The users' libraries that this has served, as they were when it read them.</summary>
    public Library[] Served => [.. _served.Values];

    public override bool Equals(object? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => _standard.GetHashCode();

    private static bool IsUsers(string path) =>
        Path.GetDirectoryName(path) + Path.DirectorySeparatorChar is var folder
        && folder != ScriptEnvironment.FrameworkFolder
        && folder != AppContext.BaseDirectory;

    // The compiler gets the very bytes that are fingerprinted, however the file changes meanwhile.
    private PortableExecutableReference Fingerprinted(PortableExecutableReference found)
    {
        if (found.FilePath is not { } path || !IsUsers(path))
            return found;
        byte[] image = File.ReadAllBytes(path);
        _served[path] = new Library(NameOf(image), path, CacheEntry.Fingerprint(image));
        return MetadataReference.CreateFromImage(image, found.Properties, filePath: path);
    }

    private static string NameOf(byte[] image)
    {
        try
        {
            using var module = ModuleMetadata.CreateFromImage(image);
            MetadataReader reader = module.GetMetadataReader();
            return reader.IsAssembly ? reader.GetString(reader.GetAssemblyDefinition().Name) : "";
        }
        catch (BadImageFormatException)
        {
            // The compiler says what is wrong with it.
            return "";
        }
    }
}
