using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace VmSimRepl.Scripting;

/// <summary>Warns of a value that was meant to appear in some text, and never does.</summary>
internal static partial class TextTraps
{
    public static IEnumerable<Problem> In(Submission code) =>
        code.All<InvocationExpressionSyntax>()
            .Select(call => DroppedArgument(code, call))
            .Concat(code.All<LiteralExpressionSyntax>().Select(text => MissingDollar(code, text)))
            .OfType<Problem>();

    // WriteLine("p =", p) takes its first argument for a format, which has no {0} for p.
    private static Problem? DroppedArgument(Submission code, InvocationExpressionSyntax call)
    {
        if (
            ScriptSyntax.NameCalledBy(call) is not ("Write" or "WriteLine" or "Format")
            || call.ArgumentList.Arguments is not [{ Expression: var first }, _, ..] arguments
            || code.SymbolOf(call)
                is not IMethodSymbol { Parameters: [{ Name: "format" }, ..], DeclaringSyntaxReferences: [] }
            || TextOf(code, first) is not { } format
        )
            return null;

        HashSet<string> used = [.. Hole().Matches(format).Select(hole => hole.Groups["name"].Value)];
        if (arguments.Skip(1).Where((_, index) => !used.Contains($"{index}")).FirstOrDefault() is not { } dropped)
            return null;
        string value = Submission.Brief(dropped) ?? "value";
        return Submission.Warning(
            "VM0005",
            first.GetLocation(),
            $"This format prints {(used.Any(name => char.IsDigit(name[0])) ? "only some" : "none")} of its arguments",
            format.Contains('%')
                ? $"In place of %d or %x, write $\"{{{value}}}\" or $\"{{{value}:x8}}\"."
                : $"Put each value inside the text, as in $\"it is {{{value}}}\"."
        );
    }

    /// <summary>The fixed parts of a string that is written out here, or null for a string from elsewhere.</summary>
    private static string? TextOf(Submission code, ExpressionSyntax text) =>
        code.ConstantOf(text) as string
        ?? text switch
        {
            InterpolatedStringExpressionSyntax parts => string.Concat(
                parts.Contents.OfType<InterpolatedStringTextSyntax>()
            ),
            BinaryExpressionSyntax { OperatorToken.Text: "+" } both => TextOf(code, both.Left) is { } left
                ? left + TextOf(code, both.Right)
                : null,
            _ => null,
        };

    private static Problem? MissingDollar(Submission code, LiteralExpressionSyntax text)
    {
        bool IsVariable(string name) =>
            code.ModelOf(text)
                .LookupSymbols(text.SpanStart, name: name)
                .Any(symbol =>
                    symbol
                        is ILocalSymbol
                            or IFieldSymbol
                            or IParameterSymbol
                            or IPropertySymbol
                            or IRangeVariableSymbol
                            or IMethodSymbol
                );

        // Code that calls Replace may be filling in the braces itself.
        if (
            text.Token.Value is not string value
            || !value.Contains('{')
            || Hole().Matches(value).FirstOrDefault(hole => IsVariable(hole.Groups["name"].Value)) is not { } found
            || code.All<InvocationExpressionSyntax>().Any(call => ScriptSyntax.NameCalledBy(call) == "Replace")
        )
            return null;
        return Submission.Warning(
            "VM0007",
            text.GetLocation(),
            $"This string has no $ before it, so {PlainText.Of(found.Value)} stays as it is",
            $"To fill in the value, write ${Submission.Brief(text) ?? "\"...\""}."
        );
    }

    // Matches {0}, {p} and {sim.Read(0):x8}. It leaves out {{p}}, and the spaces of a block of code such as { p++; }.
    [GeneratedRegex(@"\{(?<name>\d+)[^{}]*\}|(?<!\{)\{(?<name>\w+)[^{};""\n]*\}")]
    private static partial Regex Hole();
}
