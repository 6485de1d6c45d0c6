using Mono.Cecil;

namespace VmSimRepl.Scripting;

/// <summary>
/// Finds the assemblies that a submission uses. Cecil needs them to write, for example, an enum constant.
/// </summary>
internal sealed class WeaverReferences : DefaultAssemblyResolver
{
    private readonly Dictionary<string, byte[]> _submissions = [];

    public WeaverReferences() => AddSearchDirectory(AppContext.BaseDirectory);

    public void AddSubmission(string name, byte[] image) => _submissions[name] = image;

    public override AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters)
    {
        parameters.AssemblyResolver = this;
        return _submissions.TryGetValue(name.Name, out byte[]? image)
            ? AssemblyDefinition.ReadAssembly(new MemoryStream(image), parameters)
            : base.Resolve(name, parameters);
    }
}
