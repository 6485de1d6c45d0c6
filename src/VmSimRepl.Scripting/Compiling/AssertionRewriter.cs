using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace VmSimRepl.Scripting;

/// <summary>
/// Replaces calls of Debug.Assert and similar methods with calls of <see cref="Assertions"/>. The compiler drops
/// Debug.Assert unless DEBUG is defined, and defining DEBUG would change what `#if DEBUG` does.
/// </summary>
internal static class AssertionRewriter
{
    /// <returns>The new text of each file that asserts, by path. Line numbers do not change.</returns>
    public static Dictionary<string, string> Rewrite(Compilation compilation)
    {
        Dictionary<string, string> texts = [];
        foreach (SyntaxTree tree in compilation.SyntaxTrees)
        {
            List<TextChange> changes = [];
            foreach (SyntaxNode node in tree.GetRoot().DescendantNodes())
            {
                if (node is InvocationExpressionSyntax call && StandIn(call, compilation) is { } name)
                {
                    string blank = string.Concat($"{call.Expression}".Select(c => c is '\r' or '\n' ? c : ' '));
                    string rest = blank[Math.Min(name.Length, blank.Length - blank.TrimStart(' ').Length)..];
                    changes.Add(new(call.Expression.Span, name + rest));
                }
            }
            if (changes.Count > 0)
                texts[tree.FilePath] = tree.GetText().WithChanges(changes).ToString();
        }
        return texts;
    }

    private static string? StandIn(InvocationExpressionSyntax call, Compilation compilation)
    {
        string? name = ScriptSyntax.NameCalledBy(call);
        if (name is not ("Assert" or "Fail" or "Assume" or "Requires"))
            return null;
        ISymbol? method = compilation.GetSemanticModel(call.SyntaxTree).GetSymbolInfo(call).Symbol;
        bool asserts = $"{method?.ContainingType}"
            is "System.Diagnostics.Debug" or "System.Diagnostics.Trace" or "System.Diagnostics.Contracts.Contract";
        return !asserts ? null
            : name == "Fail" ? nameof(Assertions.VmFail)
            : nameof(Assertions.VmAssert);
    }
}
