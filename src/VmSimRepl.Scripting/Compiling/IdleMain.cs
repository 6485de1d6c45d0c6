using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace VmSimRepl.Scripting;

/// <summary>
/// A Main, or a main, that a submission declares and does not use. A script has no entry point but its top.
/// </summary>
/// <param name="ToCall">Its <c>Type.Name</c>, if we are to call it.</param>
/// <param name="Problem">Otherwise, why it will not run.</param>
internal sealed record IdleMain(string? ToCall, Problem? Problem)
{
    /// <param name="compilation">The submission. A Main in a file that it loads is that file's own affair.</param>
    /// <param name="alone">Whether it is a whole program.</param>
    public static IdleMain? In(CSharpCompilation compilation, bool alone)
    {
        SyntaxTree tree = compilation.SyntaxTrees[^1];
        CompilationUnitSyntax root = tree.GetCompilationUnitRoot();
        List<MethodDeclarationSyntax> mains = [];
        foreach (
            SyntaxNode node in root.DescendantNodes(node => node is CompilationUnitSyntax or TypeDeclarationSyntax)
        )
        {
            if (node is MethodDeclarationSyntax { Identifier.ValueText: "Main" or "main" } method)
                mains.Add(method);
        }
        if (mains is not [var main, ..] || compilation.SyntaxTrees.Any(each => Uses(each, mains)))
            return null;

        Problem Say(bool isError, string message, string hint) =>
            new(isError, "VM0004", message, CompilerProblems.PlaceOf(main.Identifier.GetLocation()), hint);

        if (!alone || root.Members.Any(member => member is GlobalStatementSyntax))
            return new(
                null,
                Say(
                    isError: false,
                    $"Nothing calls {main.Identifier}, so it does not run",
                    "Call it yourself. `vmsim run` does so only for a script that has no statements outside functions."
                )
            );
        if (mains.Count > 1)
            return new(null, Say(isError: true, "There is more than one Main", "Call the one that you mean."));
        return compilation.GetSemanticModel(tree).GetDeclaredSymbol(main) is { } symbol && CanBeCalled(symbol)
            ? new($"{symbol.ContainingType.Name}.{symbol.Name}", null)
            : new(
                null,
                Say(
                    isError: true,
                    "This Main cannot be called",
                    "Declare it as static int Main(string[] args), or as static async Task Main()."
                )
            );
    }

    private static bool Uses(SyntaxTree tree, List<MethodDeclarationSyntax> mains) =>
        tree.GetRoot()
            .DescendantNodes(node => !mains.Contains(node))
            .OfType<SimpleNameSyntax>()
            .Any(name => mains.Exists(main => main.Identifier.ValueText == name.Identifier.ValueText));

    private static bool CanBeCalled(IMethodSymbol main) =>
        string.Join(", ", main.Parameters.Select(parameter => $"{parameter.Type}".Replace("?", "")))
            is ""
                or "string[]"
                or "int, string[]"
        && $"{main.ReturnType}"
            is "void"
                or "int"
                or "System.Threading.Tasks.Task"
                or "System.Threading.Tasks.Task<int>"
        && main is not { IsAsync: true, ReturnsVoid: true }
        && main is { IsGenericMethod: false, IsAbstract: false, ContainingType.IsGenericType: false }
        && (
            main.IsStatic
            || main.ContainingType.IsScriptClass
            || (
                !main.ContainingType.IsAbstract
                && main.ContainingType.InstanceConstructors.Any(made => made.Parameters.IsEmpty)
            )
        );
}
