using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace VmSimRepl.Scripting;

/// <summary>Code that has compiled, and what our warnings ask about it and about earlier submissions.</summary>
internal sealed class Submission(CSharpCompilation compilation)
{
    private readonly Dictionary<SyntaxTree, SemanticModel> _models = [];

    public CSharpCompilation Compilation => compilation;

    /// <summary>The earlier submissions that declared something, the latest first.</summary>
    public IEnumerable<CSharpCompilation> Earlier
    {
        get
        {
            for (
                var each = compilation;
                each.ScriptCompilationInfo?.PreviousScriptCompilation is { } before;
                each = before
            )
                yield return before;
        }
    }

    /// <summary>Our own warnings, for code that compiles but does not do what a newcomer expects.</summary>
    public List<Problem> Warnings() =>
        [.. ScriptTraps.In(this), .. new SizeTraps(this).Find(), .. TextTraps.In(this), .. StaleUsers.In(this)];

    public static Problem Warning(string code, Location location, string message, string hint) =>
        new(IsError: false, code, message, CompilerProblems.PlaceOf(location), hint);

    /// <summary>Some code's text, or null if it is too long to quote in a hint.</summary>
    public static string? Brief(SyntaxNode? code) =>
        $"{code}" is { Length: < 60 } text && !text.Contains('\n') ? PlainText.Of(text) : null;

    public IEnumerable<T> All<T>() =>
        compilation.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes()).OfType<T>();

    public ISymbol? SymbolOf(SyntaxNode node) => ModelOf(node).GetSymbolInfo(node).Symbol;

    public ITypeSymbol? TypeOf(SyntaxNode node) => ModelOf(node).GetTypeInfo(node).Type;

    public object? ConstantOf(SyntaxNode node) => ModelOf(node).GetConstantValue(node).Value;

    public SemanticModel ModelOf(SyntaxNode node)
    {
        SyntaxTree tree = node.SyntaxTree;
        if (!_models.TryGetValue(tree, out SemanticModel? model))
            _models[tree] = model = Earlier
                .Prepend(compilation)
                .First(each => each.SyntaxTrees.Contains(tree))
                .GetSemanticModel(tree);
        return model;
    }
}
