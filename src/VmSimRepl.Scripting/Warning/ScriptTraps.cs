using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace VmSimRepl.Scripting;

/// <summary>Warns of code that compiles as a script but behaves differently from a program.</summary>
internal sealed class ScriptTraps
{
    private readonly Submission _code;
    private readonly List<Problem> _found = [];

    // The top-level variables that have no value yet, and the functions not yet called. They are kept by name, so that
    // the compiler is asked about only those few names.
    private readonly Dictionary<string, VariableDeclaratorSyntax> _unset = [];
    private readonly Dictionary<string, List<MethodDeclarationSyntax>> _uncalled = [];

    private ScriptTraps(Submission code) => _code = code;

    public static List<Problem> In(Submission code)
    {
        var traps = new ScriptTraps(code);
        CSharpCompilation compilation = code.Compilation;
        if (compilation.ScriptClass?.GetMembers(nameof(ScriptGlobals.sim)) is [var hiding, ..])
            traps.Warn(
                "VM0001",
                hiding.Locations[0],
                "This declaration hides the machine, 'sim'",
                "Use another name. The machine is still there, as VmSimRepl.Scripting.ScriptGlobals.sim."
            );

        List<MemberDeclarationSyntax> members = [];
        foreach (SyntaxTree tree in compilation.SyntaxTrees)
            members.AddRange(tree.GetCompilationUnitRoot().Members);
        members.ForEach(traps.NoteDeclarations);
        members.ForEach(traps.FollowTopLevel);
        return traps._found;
    }

    private static IEnumerable<VariableDeclaratorSyntax> SetBy(MemberDeclarationSyntax member) =>
        member is FieldDeclarationSyntax field
        && !field.Modifiers.Any(SyntaxKind.ConstKeyword)
        && !field.Modifiers.Any(SyntaxKind.StaticKeyword)
            ? field.Declaration.Variables.Where(variable => variable.Initializer is not null)
            : [];

    /// <summary>Whether the code inside a node runs when the node does.</summary>
    private static bool RunsNow(SyntaxNode node) =>
        node is not (AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax or QueryBodySyntax)
        && !(node is InvocationExpressionSyntax call && ScriptSyntax.NameCalledBy(call) == "nameof");

    private static bool LooksLikeExitCode(ExpressionSyntax? value) =>
        value switch
        {
            LiteralExpressionSyntax literal => literal.Token.Value is int and <= byte.MaxValue,
            PrefixUnaryExpressionSyntax { OperatorToken.Text: "-" } negative => LooksLikeExitCode(negative.Operand),
            ParenthesizedExpressionSyntax inner => LooksLikeExitCode(inner.Expression),
            ConditionalExpressionSyntax choice => LooksLikeExitCode(choice.WhenTrue)
                && LooksLikeExitCode(choice.WhenFalse),
            InvocationExpressionSyntax call => ScriptSyntax.NameCalledBy(call) is "Main" or "main",
            _ => false,
        };

    private void NoteDeclarations(MemberDeclarationSyntax member)
    {
        foreach (VariableDeclaratorSyntax variable in SetBy(member))
            _unset[variable.Identifier.ValueText] = variable;
        if (member is MethodDeclarationSyntax { Identifier.ValueText: var name } method)
            _uncalled[name] = [.. _uncalled.GetValueOrDefault(name) ?? [], method];
    }

    /// <summary>Follows one top-level statement or declaration, and the functions that it calls.</summary>
    private void FollowTopLevel(MemberDeclarationSyntax member)
    {
        if (member is GlobalStatementSyntax)
            Follow(member);
        foreach (VariableDeclaratorSyntax variable in SetBy(member))
        {
            Follow(variable);
            _unset.Remove(variable.Identifier.ValueText);
        }
    }

    private void Follow(SyntaxNode start)
    {
        for (Queue<SyntaxNode> toFollow = new([start]); toFollow.TryDequeue(out SyntaxNode? code);)
        {
            foreach (SyntaxNode node in code.DescendantNodes(RunsNow))
            {
                if (node is IdentifierNameSyntax name)
                    CheckUse(name, code == start ? null : start);
                else if (
                    node is InvocationExpressionSyntax { Expression: SimpleNameSyntax called }
                    && _uncalled.Remove(called.Identifier.ValueText, out var functions)
                    && functions is [var only]
                )
                    toFollow.Enqueue(only);
                else if (
                    node is ReturnStatementSyntax { Expression: var value }
                    && code == start
                    && LooksLikeExitCode(value)
                )
                    Warn(
                        "VM0003",
                        node.GetLocation(),
                        "A value that the top level returns is printed, and is not the exit code",
                        $"For an exit code, use Environment.Exit({Submission.Brief(value) ?? "code"}). "
                            + "To print nothing, use a bare return."
                    );
            }
        }
    }

    private void CheckUse(IdentifierNameSyntax name, SyntaxNode? caller)
    {
        if (!_unset.TryGetValue(name.Identifier.ValueText, out VariableDeclaratorSyntax? variable))
            return;
        ISymbol? used = _code.SymbolOf(name);
        if (used?.DeclaringSyntaxReferences is not [var declared] || declared.GetSyntax() != variable)
            return;

        _unset.Remove(used.Name);
        int line = variable.GetLocation().GetLineSpan().StartLinePosition.Line + 1;
        Warn(
            "VM0002",
            (caller ?? name).GetLocation(),
            $"{(caller is null ? "This" : "A function that is called here")} uses '{used.Name}' before line {line} "
                + "gives it its value, so it is still 0 or null",
            variable.Contains(name)
                ? $"A declaration makes a new variable. To change an earlier {used.Name}, leave out the type."
                : $"A script runs from the top. Move the declaration of {used.Name} up, or make it const."
        );
    }

    private void Warn(string code, Location location, string message, string hint) =>
        _found.Add(Submission.Warning(code, location, message, hint));
}
