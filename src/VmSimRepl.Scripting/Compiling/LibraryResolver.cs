using System.Collections.Immutable;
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

    public override bool ResolveMissingAssemblies => true;

    public override ImmutableArray<PortableExecutableReference> ResolveReference(
        string reference,
        string? baseFilePath,
        MetadataReferenceProperties properties
    ) => _standard.ResolveReference(reference, baseFilePath, properties);

    public override PortableExecutableReference? ResolveMissingAssembly(
        MetadataReference definition,
        AssemblyIdentity referenceIdentity
    ) =>
        definition is PortableExecutableReference { FilePath: { } path } && IsUsers(path)
            ? _standard.ResolveMissingAssembly(definition, referenceIdentity)
            : null;

    public static bool IsUsers(string path) =>
        !path.StartsWith(ScriptEnvironment.FrameworkFolder, StringComparison.Ordinal)
        && !File.Exists(Path.Combine(AppContext.BaseDirectory, Path.GetFileName(path)));

    public override bool Equals(object? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => _standard.GetHashCode();
}
