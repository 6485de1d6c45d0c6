using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace VmSimRepl.Scripting;

/// <summary>Compiles a chain of submissions to guarded assemblies.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The resolver serves for as long as the process runs."
)]
internal sealed class Compiler
{
    private static readonly EmitOptions WithLineNumbers = new(
        debugInformationFormat: DebugInformationFormat.PortablePdb
    );

    private readonly WeaverReferences _weaverReferences = new();
    private CSharpCompilation? _previous;
    private int _compiled;

    public CompiledCode Compile(SourceFile source, CancellationToken interrupt)
    {
        string name = $"Submission{++_compiled}";
        var loads = new LoadResolver(source.Path);
        SyntaxTree tree = ScriptSyntax.Parse(source.Text, source.Path);
        var compilation = CSharpCompilation.CreateScriptCompilation(
            name,
            tree,
            _previous is null ? FirstReferences() : null,
            ScriptEnvironment.OptionsFor(name, loads),
            _previous,
            typeof(object)
        );

        using MemoryStream image = new(),
            symbols = new();
        EmitResult emitted = compilation.Emit(image, symbols, options: WithLineNumbers, cancellationToken: interrupt);
        Problem[] problems = CompilerProblems.Of(compilation, emitted.Diagnostics);
        SourceFile[] sources = [source, .. loads.Loaded];
        if (problems is [{ IsError: true }, ..])
            return new CompiledCode(name, null, [], false, false, problems, sources, []);

        Library[] libraries = HasDirective(compilation, SyntaxKind.ReferenceDirectiveTrivia)
            ? LibrariesOf(compilation)
            : [];
        foreach (Library library in libraries)
            _weaverReferences.AddSearchDirectory(Path.GetDirectoryName(library.Path));

        // A submission of nothing but comments, usings and #r has no errors and no code either.
        var (guarded, guardedSymbols) = emitted.Success
            ? GuardWeaver.Weave(image, symbols, _weaverReferences)
            : ([], []);

        // Every look-up searches the whole chain, so a submission that declares nothing stays out of it.
        bool declares = Declares(compilation);
        if (declares)
        {
            _previous = compilation;
            _weaverReferences.AddSubmission(name, guarded);
        }
        return new CompiledCode(
            name,
            guarded,
            guardedSymbols,
            HasValue(compilation, tree),
            declares,
            problems,
            sources,
            libraries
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
}
