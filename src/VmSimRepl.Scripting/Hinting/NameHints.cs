using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace VmSimRepl.Scripting;

/// <summary>Hints for a name that is not found: in another letter case, or behind a missing using.</summary>
internal static class NameHints
{
    private static readonly string[] CommonUsings =
    [
        "using System.Diagnostics;",
        "using System.Numerics;",
        "using System.Globalization;",
        "using System.Text.RegularExpressions;",
        "using System.Buffers.Binary;",
        "using System.Runtime.InteropServices;",
    ];

    // Java's, where more than the case differs.
    private static readonly Dictionary<string, string> Renamed = new()
    {
        ["size"] = "Count",
        ["length"] = "Count",
        ["put"] = "Add",
    };

    public static string? Hint(Slip slip)
    {
        if (slip.Code is not ("CS0103" or "CS0117" or "CS0234" or "CS0246" or "CS1061"))
            return null;
        if (((slip.Node as MemberAccessExpressionSyntax)?.Name ?? slip.Node) is not SimpleNameSyntax name)
            return null;
        return name.Identifier.ValueText is "help" or "quit" && name.Parent is not MemberAccessExpressionSyntax
            ? $"A command starts with a colon, as in :{name}"
            : MissingUsing(slip, name.Identifier.ValueText) ?? OtherCase(slip, name);
    }

    private static string? OtherCase(Slip slip, SimpleNameSyntax name)
    {
        ExpressionSyntax whole =
            name.Parent is MemberAccessExpressionSyntax dotted && dotted.Name == name ? dotted : name;
        ExpressionSyntax? left = (whole as MemberAccessExpressionSyntax)?.Expression;
        INamespaceOrTypeSymbol? owner = left is null
            ? null
            : slip.Model.GetTypeInfo(left).Type ?? slip.Model.GetSymbolInfo(left).Symbol as INamespaceOrTypeSymbol;
        string typed = name.Identifier.ValueText;
        ISymbol[] known = [.. slip.Model.LookupSymbols(name.SpanStart, owner, includeReducedExtensionMethods: true)];
        if (
            left is not null
            && typed is "get" or "charAt"
            && whole.Parent is InvocationExpressionSyntax { ArgumentList.Arguments: [var index] } get
        )
            return slip.Mend("An item is taken with brackets.", get, $"{left}[{index}]");

        bool mayBeType =
            SyntaxFacts.IsInTypeOnlyContext(whole)
            || whole.Parent is MemberAccessExpressionSyntax or QualifiedNameSyntax;
        ISymbol? meant = Array.Find(known, symbol =>
            symbol.Name != typed && Same(symbol.Name, typed) && (mayBeType || symbol is not INamespaceOrTypeSymbol)
        ) ?? Array.Find(known, symbol => left is not null && symbol.Name == Renamed.GetValueOrDefault(typed));
        if (meant is null)
            return null;

        string why = $"Here, {typed} is spelled {meant.Name}."
            + (meant.Name == nameof(string.Substring) ? " Its second argument is a length, not an end." : "");
        return
            meant is IPropertySymbol && whole.Parent is InvocationExpressionSyntax { ArgumentList.Arguments: [] } call
            ? slip.Mend(why, TextSpan.FromBounds(name.SpanStart, call.Span.End), meant.Name)
            : slip.Mend(why, name.Identifier.Span, meant.Name);

        static bool Same(string ours, string typed) =>
            ours.Equals(typed.Replace("_", ""), StringComparison.OrdinalIgnoreCase)
            || ours.Equals(typed, StringComparison.OrdinalIgnoreCase);
    }

    private static string? MissingUsing(Slip slip, string name)
    {
        if (
            LoadedUsings(slip.Model.Compilation).FirstOrDefault(directive => Brings(slip, directive, name)) is
            { } loaded
        )
            return $"A using stays in its file, here {Path.GetFileName(loaded.SyntaxTree.FilePath)}. "
                + $"Put this first: {loaded}";
        return
            Array.Find(CommonUsings, text => Brings(slip, SyntaxFactory.ParseCompilationUnit(text).Usings[0], name))
                is { } common
            ? $"That namespace is not imported. Put this first: {common}"
            : null;
    }

    private static IEnumerable<UsingDirectiveSyntax> LoadedUsings(Compilation latest)
    {
        for (Compilation? each = latest; each is not null; each = each.ScriptCompilationInfo?.PreviousScriptCompilation)
        {
            foreach (
                UsingDirectiveSyntax directive in each
                    .SyntaxTrees.SkipLast(1)
                    .SelectMany(tree => tree.GetCompilationUnitRoot().Usings)
            )
                yield return directive;
        }
    }

    private static bool Brings(Slip slip, UsingDirectiveSyntax directive, string name)
    {
        if (directive.Alias is { } alias)
            return alias.Name.Identifier.ValueText == name;
        ISymbol? imported = slip
            .Model.GetSpeculativeSymbolInfo(
                slip.Span.Start,
                SyntaxFactory.ParseTypeName($"{directive.NamespaceOrType}"),
                SpeculativeBindingOption.BindAsTypeOrNamespace
            )
            .Symbol;
        if (imported is not INamespaceOrTypeSymbol container)
            return false;
        IEnumerable<ISymbol> offered = slip.Code switch
        {
            "CS0103" or "CS0246" => container.GetMembers(name),
            "CS1061" => container
                .GetTypeMembers()
                .SelectMany(type => type.GetMembers(name))
                .Where(member => member is IMethodSymbol { IsExtensionMethod: true }),
            _ => [],
        };
        return offered.Any(symbol =>
            symbol is not INamespaceSymbol && symbol.DeclaredAccessibility == Accessibility.Public
        );
    }
}
