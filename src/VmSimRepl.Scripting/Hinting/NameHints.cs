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

    // Java's member names that differ from C#'s in more than letter case.
    private static readonly Dictionary<string, string> Renamed = new()
    {
        ["size"] = "Count",
        ["length"] = "Count",
        ["put"] = "Add",
    };

    public static string? Hint(ErrorSite site)
    {
        if (site.Code is not ("CS0103" or "CS0117" or "CS0234" or "CS0246" or "CS1061"))
            return null;
        if (((site.Node as MemberAccessExpressionSyntax)?.Name ?? site.Node) is not SimpleNameSyntax name)
            return null;
        return name.Identifier.ValueText is "help" or "quit" && name.Parent is not MemberAccessExpressionSyntax
            ? $"A command starts with a colon, as in :{name}"
            : MissingUsing(site, name.Identifier.ValueText) ?? OtherCase(site, name);
    }

    private static string? OtherCase(ErrorSite site, SimpleNameSyntax name)
    {
        ExpressionSyntax whole =
            name.Parent is MemberAccessExpressionSyntax dotted && dotted.Name == name ? dotted : name;
        ExpressionSyntax? left = (whole as MemberAccessExpressionSyntax)?.Expression;
        INamespaceOrTypeSymbol? owner = left is null
            ? null
            : site.Model.GetTypeInfo(left).Type ?? site.Model.GetSymbolInfo(left).Symbol as INamespaceOrTypeSymbol;
        string typed = name.Identifier.ValueText;
        ISymbol[] known = [.. site.Model.LookupSymbols(name.SpanStart, owner, includeReducedExtensionMethods: true)];
        if (
            left is not null
            && typed is "get" or "charAt"
            && whole.Parent is InvocationExpressionSyntax { ArgumentList.Arguments: [var index] } get
        )
            return site.Mend("Use [ ] to get an item.", get, $"{left}[{index}]");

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
            ? site.Mend(why, TextSpan.FromBounds(name.SpanStart, call.Span.End), meant.Name)
            : site.Mend(why, name.Identifier.Span, meant.Name);

        static bool Same(string ours, string typed) =>
            ours.Equals(typed.Replace("_", ""), StringComparison.OrdinalIgnoreCase)
            || ours.Equals(typed, StringComparison.OrdinalIgnoreCase);
    }

    private static string? MissingUsing(ErrorSite site, string name)
    {
        bool Helps(UsingDirectiveSyntax directive) => Imports(site, directive, name);
        if (LoadedUsings(site.Model.Compilation).FirstOrDefault(Helps) is { } loaded)
            return $"A using applies only to its own file, here {Path.GetFileName(loaded.SyntaxTree.FilePath)}. "
                + $"Put this first: {loaded}";
        string? common = Array.Find(CommonUsings, text => Helps(SyntaxFactory.ParseCompilationUnit(text).Usings[0]));
        return common is null ? null : $"That namespace is not imported. Put this first: {common}";
    }

    private static IEnumerable<UsingDirectiveSyntax> LoadedUsings(Compilation latest)
    {
        for (Compilation? each = latest; each is not null; each = each.ScriptCompilationInfo?.PreviousScriptCompilation)
        {
            // The last tree is the submission itself, and the others are the files that it loads.
            foreach (var directive in each.SyntaxTrees.SkipLast(1).SelectMany(t => t.GetCompilationUnitRoot().Usings))
                yield return directive;
        }
    }

    private static bool Imports(ErrorSite site, UsingDirectiveSyntax directive, string name)
    {
        if (directive.Alias is { } alias)
            return alias.Name.Identifier.ValueText == name;
        SymbolInfo imported = site.Model.GetSpeculativeSymbolInfo(
            site.Span.Start,
            SyntaxFactory.ParseTypeName($"{directive.NamespaceOrType}"),
            SpeculativeBindingOption.BindAsTypeOrNamespace
        );
        if (imported.Symbol is not INamespaceOrTypeSymbol container)
            return false;
        IEnumerable<ISymbol> offered = site.Code switch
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
