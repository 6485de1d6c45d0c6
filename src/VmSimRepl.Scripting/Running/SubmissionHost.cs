using System.Reflection;
using System.Runtime.Loader;

namespace VmSimRepl.Scripting;

/// <summary>Loads compiled submissions and starts them, with no help from the compiler.</summary>
internal sealed class SubmissionHost : AssemblyLoadContext
{
    private readonly List<string> _libraryFolders = [];
    private readonly Dictionary<string, string> _libraries = [];

    // Roslyn's convention: place 0 is for a globals object, and each submission puts itself in the next free place.
    private object?[] _instances = new object?[2];
    private int _declaring;

    public SubmissionHost() =>
        Resolving += (_, name) =>
            _libraryFolders.Select(folder => Path.Combine(folder, name.Name + ".dll")).FirstOrDefault(File.Exists)
                is { } path
                ? LoadFromAssemblyPath(path)
                : null;

    /// <summary>Raised before any code is loaded, by any host.</summary>
    public static event Action<CompiledCode>? Loading;

    /// <summary>The objects whose fields are the session's variables.</summary>
    public IEnumerable<object> Instances => _instances.Take(1 + _declaring).OfType<object>();

    /// <returns>A function that runs the submission and returns its final value.</returns>
    public Func<object?> Load(CompiledCode code)
    {
        ArgumentNullException.ThrowIfNull(code.Image);
        Loading?.Invoke(code);
        foreach (Library library in code.Libraries)
        {
            InputFiles.Add(library.Path);
            _libraries[library.Name] = library.Path;
            _libraryFolders.Add(SourceFile.FolderOf(library.Path));
        }

        if (code.Image.Length == 0)
            return () => null;
        if (_instances.Length < _declaring + 2)
            Array.Resize(ref _instances, 2 * _instances.Length);
        Assembly assembly = LoadFromStream(new MemoryStream(code.Image), new MemoryStream(code.Symbols));
        if (code.Declares)
            _declaring++;

        return () =>
        {
            MethodInfo factory = Array
                .Find(assembly.GetExportedTypes(), type => !type.IsNested && type.Name == code.Name)
                ?.GetMethod("<Factory>")
                ?? throw new InvalidOperationException("The compiled submission has no entry point.");
            object? value = factory
                .CreateDelegate<Func<object?[], Task<object?>>>()(_instances)
                .GetAwaiter()
                .GetResult();
            if (code.Main.Length > 0)
                MainCall.Make(code, assembly, Instances.Last());
            return value;
        };
    }

    // A script may #r a copy of one of our own assemblies. Loading that would make a second machine.
    protected override Assembly? Load(AssemblyName assemblyName) =>
        _libraries.TryGetValue(assemblyName.Name ?? "", out string? path)
        && !Array.Exists(ScriptApi.Assemblies, ours => ours.GetName().Name == assemblyName.Name)
            ? LoadFromAssemblyPath(path)
            : null;
}
