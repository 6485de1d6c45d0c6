using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace VmSimRepl.Scripting;

/// <summary>Hints for what a script, or the machine's API, does not allow.</summary>
internal static partial class ScriptRules
{
    public static string? Hint(Slip slip)
    {
        string line = $"{slip.Line}".TrimStart();
        return slip.Code switch
        {
            "CS8345" =>
                "A top-level variable cannot be a span. Use a byte[], or put the code inside { } or a function.",
            "CS0029" when SpanAsObject().IsMatch(slip.Message) => slip.Mend(
                "A span cannot be shown or kept, but a copy can.",
                slip.Node,
                $"{NumberHints.Tight(slip.Node)}.ToArray()"
            ),
            "CS7021" or "CS8956" => "A script has no namespaces. Remove the namespace and keep what is in it.",
            "CS1109" or "CS9283" =>
                "Write an extension method at the top level, outside any class: static int Twice(this int n) => 2 * n;",
            "CS8641" =>
                "The if was submitted already. Type it again and use Alt+Enter to put else in the same submission.",
            "CS0006" when line.Contains("nuget:", StringComparison.OrdinalIgnoreCase) =>
                "#r takes the path of a local .dll. Packages are not fetched.",
            "CS0211" or "CS0212" or "CS0214" or "CS0193" =>
                "A simulated address is a uint, for sim.Read and sim.Write. "
                    + "To let a function change a variable, use ref.",
            "CS8377" or "CS0453" when slip.Node is GenericNameSyntax name => ReadOfObject(slip, name),
            "CS1955"
                when slip.Node.FirstAncestorOrSelf<InvocationExpressionSyntax>()
                    is { ArgumentList: { Arguments: [] } none }
                    && slip.Model.GetSymbolInfo(slip.Node).CandidateSymbols is [IPropertySymbol or IFieldSymbol, ..] =>
                slip.Mend("That is a property, and takes no brackets.", none, ""),
            "CS0122"
                when DeclarationOf(slip)?.FirstAncestorOrSelf<MemberDeclarationSyntax>() is { Modifiers: [] } hidden =>
                slip.Mend(
                    "A member is private unless it says otherwise.",
                    hidden.GetFirstToken(),
                    $"public {hidden.GetFirstToken()}"
                ),
            "CS0120" => TopLevelFromClass(slip),
            _ when UsingDeclaration().IsMatch(line) && !line.Contains('{') =>
                "A script's top level has no 'using var'. "
                    + "Write using (var x = ...) { ... }, or put the code inside { }.",
            _ => null,
        };
    }

    private static string? ReadOfObject(Slip slip, GenericNameSyntax name) =>
        name.Identifier.ValueText is not (nameof(VmSim.Read) or nameof(VmSim.ReadReal)) ? null
        : slip.TypeOf(name.TypeArgumentList.Arguments[0]) == "string"
            ? slip.Mend("A string has no fixed size, and ends at its zero.", name, $"{name.Identifier}String")
        : $"Only numbers and structs of them have a fixed size. For bytes, use sim.{name.Identifier}(address, count).";

    private static SyntaxNode? DeclarationOf(Slip slip) =>
        slip.Model.GetSymbolInfo(slip.Node).CandidateSymbols is [{ DeclaringSyntaxReferences: [var declared] }, ..]
            ? declared.GetSyntax()
            : null;

    private static string? TopLevelFromClass(Slip slip)
    {
        SymbolInfo found = slip.Model.GetSymbolInfo(slip.Node);
        if (
            (found.Symbol ?? found.CandidateSymbols.FirstOrDefault())
            is not { ContainingType.IsScriptClass: true, DeclaringSyntaxReferences: [var reference] } member
        )
            return null;

        string why = $"A class or a static function can use {member.Name} only if that is static.";
        return (reference.GetSyntax(), member) switch
        {
            ({ Parent: VariableDeclarationSyntax { Type: var type } }, IFieldSymbol field) => slip.Mend(
                why,
                type,
                $"static {field.Type.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}"
            ),
            (MethodDeclarationSyntax { ReturnType: var type }, _) => slip.Mend(why, type, $"static {type}"),
            _ => why,
        };
    }

    [GeneratedRegex(@"^(await\s+)?using\s+(?!static\b)[\w.<>]+\s+\w+\s*=")]
    private static partial Regex UsingDeclaration();

    [GeneratedRegex("'System.(ReadOnly)?Span<.*>' to 'object'")]
    private static partial Regex SpanAsObject();
}
