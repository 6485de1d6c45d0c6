using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace VmSimRepl.Scripting;

/// <summary>Compiles a chain of submissions to guarded assemblies.</summary>
/// <param name="sources">Where #load gets its files.</param>
/// <param name="stepped">Whether the code is to tell <see cref="Stepping"/> what it does.</param>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The resolver serves for as long as the process runs."
)]
internal sealed class Compiler(SourceReader sources, bool stepped = false)
{
    private static readonly EmitOptions WithLineNumbers = new(
        debugInformationFormat: DebugInformationFormat.PortablePdb
    );

    private readonly WeaverReferences _weaverReferences = new();
    private readonly List<Link> _chain = [];
    private CSharpCompilation? _previous;

    // What another compiler made of the same submissions, for as long as they are the same.
    private List<Link> _earlier = [];

    /// <summary>
    /// A compiler that starts again, and need not compile what this one has, given the same in order.
    /// </summary>
    public Compiler Rewound() => new(sources, stepped) { _earlier = _chain };

    public void ForgetEarlier() => _earlier = [];

    public CompiledCode Compile(SourceFile source, CancellationToken interrupt)
    {
        Link? link = _earlier.ElementAtOrDefault(_chain.Count);
        if (link is null || link.Code.Sources[0] != source || !sources.StillHas(link.Code))
        {
            ForgetEarlier();
            link = Build(source, interrupt);
        }

        _chain.Add(link);
        ShowWeaver(link.Code.Libraries);
        if (link is { Declaring: { } compilation, Code.Image: { } image })
        {
            _previous = compilation;
            _weaverReferences.AddSubmission(link.Code.Name, image);
        }
        return link.Code;
    }

    private void ShowWeaver(Library[] libraries)
    {
        foreach (Library library in libraries)
            _weaverReferences.AddSearchDirectory(Path.GetDirectoryName(library.Path));
    }

    private Link Build(SourceFile source, CancellationToken interrupt)
    {
        string name = $"Submission{_chain.Count + 1}";
        var loads = new LoadResolver(source.Path, sources);
        SyntaxTree tree = ScriptSyntax.Parse(source.Text, source.Path);
        var compilation = CSharpCompilation.CreateScriptCompilation(
            name,
            tree,
            _previous is null ? FirstReferences() : null,
            ScriptEnvironment
                .OptionsFor(name, loads)
                .WithOptimizationLevel(stepped ? OptimizationLevel.Debug : OptimizationLevel.Release),
            _previous,
            typeof(object)
        );

        using MemoryStream image = new(),
            symbols = new();
        EmitResult emitted = compilation.Emit(image, symbols, options: WithLineNumbers, cancellationToken: interrupt);
        Problem[] problems = CompilerProblems.Of(compilation, emitted.Diagnostics);
        SourceFile[] texts = [source, .. loads.Loaded];
        if (problems is [{ IsError: true }, ..])
            return new Link(new CompiledCode(name, null, [], false, false, problems, texts, []), null);

        Library[] libraries = HasDirective(compilation, SyntaxKind.ReferenceDirectiveTrivia)
            ? LibrariesOf(compilation)
            : [];
        ShowWeaver(libraries);

        // A submission of nothing but comments, usings and #r has no errors and no code either.
        var (guarded, guardedSymbols) = emitted.Success
            ? GuardWeaver.Weave(image, symbols, _weaverReferences, stepped)
            : ([], []);

        // Every look-up searches the whole chain, so a submission that declares nothing stays out of it.
        bool declares = Declares(compilation);
        return new Link(
            new CompiledCode(
                name,
                guarded,
                guardedSymbols,
                HasValue(compilation, tree),
                declares,
                problems,
                texts,
                libraries
            ),
            declares ? compilation : null
        );
    }

    private static MetadataReference[] FirstReferences() =>
        [
            .. ScriptEnvironment.Framework,
            .. ScriptApi.Assemblies.Select(assembly => ScriptEnvironment.Reference(assembly.Location)),
        ];

    private static bool HasDirective(CSharpCompilation compilation, SyntaxKind kind) =>
        compilation.SyntaxTrees.Any(tree => tree.GetRoot().ContainsDirective((int)kind));

    private static bool Declares(CSharpCompilation compilation) =>
        compilation.ScriptClass?.GetMembers().Any(member => !member.IsImplicitlyDeclared) == true
        || HasDirective(compilation, SyntaxKind.ReferenceDirectiveTrivia)
        || compilation.SyntaxTrees.Any(tree => tree.GetCompilationUnitRoot().Usings.Count > 0);

    private static bool HasValue(CSharpCompilation compilation, SyntaxTree tree) =>
        ScriptSyntax.FinalExpression(tree) is { } last
        && compilation.GetSemanticModel(tree).GetTypeInfo(last).Type?.SpecialType != SpecialType.System_Void;

    private static Library[] LibrariesOf(CSharpCompilation compilation) =>
        [
            .. from assembly in compilation.SourceModule.ReferencedAssemblySymbols
            let path = (compilation.GetMetadataReference(assembly) as PortableExecutableReference)?.FilePath
            where path is not null && LibraryResolver.IsUsers(path)
            select new Library(assembly.Name, path),
        ];

    /// <summary>A compiled submission and, if later ones build on it, its compilation.</summary>
    private sealed record Link(CompiledCode Code, CSharpCompilation? Declaring);
}
