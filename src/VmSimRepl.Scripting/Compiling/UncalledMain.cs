using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace VmSimRepl.Scripting;

/// <summary>
/// A Main or main that a submission declares but never calls. A script starts at its first line, not at Main.
/// </summary>
/// <param name="ToCall">The function's <c>Type.Name</c>, if vmsim should call it.</param>
/// <param name="Problem">Otherwise, the reason why it will not run.</param>
internal sealed record UncalledMain(string? ToCall, Problem? Problem)
{
    // Only the last tree is searched: a Main in a loaded file is ignored.
    public static UncalledMain? In(CSharpCompilation compilation, bool alone)
    {
        SyntaxTree tree = compilation.SyntaxTrees[^1];
        CompilationUnitSyntax root = tree.GetCompilationUnitRoot();
        List<MethodDeclarationSyntax> mains =
        [
            .. root.DescendantNodes(node => node is CompilationUnitSyntax or TypeDeclarationSyntax)
                .OfType<MethodDeclarationSyntax>()
                .Where(method => method.Identifier.ValueText is "Main" or "main"),
        ];
        if (mains is not [var main, ..] || compilation.SyntaxTrees.Any(each => Uses(each, mains)))
            return null;

        UncalledMain Refuse(string message, string hint, bool isError = true) =>
            new(null, new(isError, "VM0004", message, CompilerProblems.PlaceOf(main.Identifier.GetLocation()), hint));

        if (!alone || root.Members.Any(member => member is GlobalStatementSyntax))
            return Refuse(
                $"Nothing calls {main.Identifier}, so it does not run",
                "Call it yourself. `vmsim run` does so only for a script that has no statements outside functions.",
                isError: false
            );
        if (mains.Count > 1)
            return Refuse("There is more than one Main", "Call the one that you mean.");
        return compilation.GetSemanticModel(tree).GetDeclaredSymbol(main) is { } symbol && CanBeCalled(symbol)
            ? new($"{symbol.ContainingType.Name}.{symbol.Name}", null)
            : Refuse(
                "This Main cannot be called",
                "Declare it as static int Main(string[] args), or as static async Task Main()."
            );
    }

    private static bool Uses(SyntaxTree tree, List<MethodDeclarationSyntax> mains) =>
        tree.GetRoot()
            .DescendantNodes(node => !mains.Contains(node))
            .OfType<SimpleNameSyntax>()
            .Any(name => mains.Exists(main => main.Identifier.ValueText == name.Identifier.ValueText));

    private static bool CanBeCalled(IMethodSymbol main)
    {
        string parameters = string.Join(", ", main.Parameters.Select(each => $"{each.Type}".Replace("?", ""))),
            result = $"{main.ReturnType}";
        INamedTypeSymbol owner = main.ContainingType;
        bool canMakeOwner = !owner.IsAbstract && owner.InstanceConstructors.Any(each => each.Parameters.IsEmpty);
        return parameters is "" or "string[]" or "int, string[]"
            && result is "void" or "int" or "System.Threading.Tasks.Task" or "System.Threading.Tasks.Task<int>"
            && main is not { IsAsync: true, ReturnsVoid: true }
            && main is { IsGenericMethod: false, IsAbstract: false, ContainingType.IsGenericType: false }
            && (main.IsStatic || owner.IsScriptClass || canMakeOwner);
    }
}
