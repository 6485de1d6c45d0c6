using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace VmSimRepl.Scripting;

/// <summary>
/// Points Debug.Assert and its relatives at <see cref="Assertions"/>. The compiler drops such calls unless DEBUG is
/// defined, and defining it would change what `#if DEBUG` does.
/// </summary>
internal static class AssertionRewriter
{
    /// <returns>By path, the new text of each file that asserts. Its lines stay where they were.</returns>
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
        return $"{method?.ContainingType}"
                is not (
                    "System.Diagnostics.Debug"
                    or "System.Diagnostics.Trace"
                    or "System.Diagnostics.Contracts.Contract"
                )
                ? null
            : name == "Fail" ? nameof(Assertions.VmFail)
            : nameof(Assertions.VmAssert);
    }
}
