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

    /// <param name="source">The submission.</param>
    /// <param name="alone">Whether it is a whole program, whose Main is to be called.</param>
    /// <param name="interrupt">Stops the compile.</param>
    public CompiledCode Compile(SourceFile source, bool alone, CancellationToken interrupt)
    {
        Link? link = _earlier.ElementAtOrDefault(_chain.Count);
        if (link is null || link.Code.Sources[0] != source || !sources.StillHas(link.Code))
        {
            ForgetEarlier();
            link = Build(source, alone, interrupt);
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

    private Link Build(SourceFile source, bool alone, CancellationToken interrupt)
    {
        string name = $"Submission{_chain.Count + 1}";
        var loads = new LoadResolver(source.Path, sources);
        var libraries = new LibraryResolver();
        CSharpCompilation compilation = Create(name, source, loads, libraries);
        Emitted emitted = Emit(compilation, interrupt);

        var main = IdleMain.In(compilation, alone);
        Problem[] problems = CompilerProblems.Of(compilation, emitted.Result.Diagnostics, main);
        SourceFile[] texts = [source, .. loads.Loaded];
        if (
            problems is not [{ IsError: true }, ..]
            && AssertionRewriter.Rewrite(compilation) is { Count: > 0 } rewritten
        )
        {
            loads.Replacements = rewritten;
            source = source with { Text = rewritten.GetValueOrDefault(source.Path, source.Text) };
            emitted = Emit(compilation = Create(name, source, loads, libraries), interrupt);
            if (!emitted.Result.Success)
                problems = CompilerProblems.Of(compilation, emitted.Result.Diagnostics, main);
        }
        if (problems is [{ IsError: true }, ..])
            return new Link(new CompiledCode(name, null, [], false, false, "", problems, texts, []), null);
        ShowWeaver(libraries.Served);

        // A submission of nothing but comments, usings and #r has no errors and no code either.
        var (guarded, guardedSymbols) = emitted.Result.Success
            ? GuardWeaver.Weave(emitted.Image, emitted.Symbols, _weaverReferences, stepped)
            : ([], []);

        // Every look-up searches the whole chain, so a submission that declares nothing stays out of it.
        bool declares = Declares(compilation);
        return new Link(
            new CompiledCode(
                name,
                guarded,
                guardedSymbols,
                HasValue(compilation),
                declares,
                main?.ToCall ?? "",
                problems,
                texts,
                libraries.Served
            ),
            declares ? compilation : null
        );
    }

    private CSharpCompilation Create(string name, SourceFile source, LoadResolver loads, LibraryResolver libraries) =>
        CSharpCompilation.CreateScriptCompilation(
            name,
            ScriptSyntax.Parse(source.Text, source.Path),
            _previous is null ? FirstReferences() : null,
            ScriptEnvironment
                .OptionsFor(name, loads, libraries)
                .WithOptimizationLevel(stepped ? OptimizationLevel.Debug : OptimizationLevel.Release),
            _previous,
            typeof(object)
        );

    private static Emitted Emit(CSharpCompilation compilation, CancellationToken interrupt)
    {
        MemoryStream image = new(),
            symbols = new();
        return new(
            compilation.Emit(image, symbols, options: WithLineNumbers, cancellationToken: interrupt),
            image,
            symbols
        );
    }

    private static MetadataReference[] FirstReferences() =>
        [
            .. ScriptEnvironment.Framework,
            .. ScriptApi.Assemblies.Select(assembly => ScriptEnvironment.Reference(assembly.Location)),
        ];

    private static bool Declares(CSharpCompilation compilation) =>
        compilation.ScriptClass?.GetMembers().Any(member => !member.IsImplicitlyDeclared) == true
        || compilation.SyntaxTrees.Any(tree =>
            tree.GetRoot().ContainsDirective((int)SyntaxKind.ReferenceDirectiveTrivia)
        )
        || compilation.SyntaxTrees.Any(tree => tree.GetCompilationUnitRoot().Usings.Count > 0);

    private static bool HasValue(CSharpCompilation compilation) =>
        ScriptSyntax.FinalExpression(compilation.SyntaxTrees[^1]) is { } last
        && compilation.GetSemanticModel(last.SyntaxTree).GetTypeInfo(last).Type?.SpecialType != SpecialType.System_Void;

    private sealed record Emitted(EmitResult Result, MemoryStream Image, MemoryStream Symbols);

    /// <summary>A compiled submission and, if later ones build on it, its compilation.</summary>
    private sealed record Link(CompiledCode Code, CSharpCompilation? Declaring);
}
