using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace VmSimRepl.Scripting;

/// <summary>Hints for the conversions between numbers and truths that C makes silently.</summary>
internal static partial class NumberHints
{
    private const string NoTruth = "A number is not a condition.";

    private static readonly Dictionary<string, (decimal Least, decimal Most)> Ranges = new()
    {
        ["sbyte"] = (sbyte.MinValue, sbyte.MaxValue),
        ["byte"] = (0, byte.MaxValue),
        ["short"] = (short.MinValue, short.MaxValue),
        ["ushort"] = (0, ushort.MaxValue),
        ["int"] = (int.MinValue, int.MaxValue),
        ["uint"] = (0, uint.MaxValue),
        ["long"] = (long.MinValue, long.MaxValue),
        ["ulong"] = (0, ulong.MaxValue),
    };

    public static string? Hint(Slip slip) =>
        (slip.Code, slip.Node) switch
        {
            ("CS0023", PrefixUnaryExpressionSyntax { OperatorToken.Text: "!", Operand: var operand } not)
                when IsInteger(slip.TypeOf(operand)) => slip.Mend(NoTruth, not, $"{Tight(operand)} == 0"),
            ("CS0019" or "CS0034", BinaryExpressionSyntax both) => Operands(slip, both, both.Left, both.Right),
            ("CS0019" or "CS0034", AssignmentExpressionSyntax both) => Operands(slip, both, both.Left, both.Right),
            ("CS0029" or "CS0031" or "CS0221" or "CS0266" or "CS0664" or "CS1503", var node)
                when Target().Match(slip.Message) is { Success: true } target => Conversion(
                slip,
                node,
                target.Groups["type"].Value
            ),
            _ => null,
        };

    /// <summary>The expression, in brackets if an operator beside it would split it.</summary>
    public static string Tight(SyntaxNode expression) =>
        expression
            is BinaryExpressionSyntax
                or ConditionalExpressionSyntax
                or AssignmentExpressionSyntax
                or CastExpressionSyntax
            ? $"({expression})"
            : $"{expression}";

    private static bool IsInteger(string type) => Ranges.ContainsKey(type);

    private static string Suffix(string unsigned) => unsigned == "uint" ? "u" : "UL";

    private static string? Operands(Slip slip, ExpressionSyntax both, ExpressionSyntax left, ExpressionSyntax right)
    {
        string sign = both.ChildTokens().First().Text,
            leftType = slip.TypeOf(left),
            rightType = slip.TypeOf(right);
        string Truth(ExpressionSyntax side) => IsInteger(slip.TypeOf(side)) ? $"{Tight(side)} != 0" : $"{side}";

        if (sign is "&&" or "||" && (IsInteger(leftType) || IsInteger(rightType)))
            return slip.Mend(NoTruth, both, $"{Truth(left)} {sign} {Truth(right)}");
        if (!IsInteger(leftType))
            return null;
        if (sign is "&" or "|" or "^" && right is BinaryExpressionSyntax compare && rightType == "bool")
            return slip.Mend(
                $"{compare.OperatorToken} binds more tightly than {sign}.",
                both,
                $"({left} {sign} {compare.Left}) {compare.OperatorToken} {compare.Right}"
            );
        if (!IsInteger(rightType))
            return null;
        if (sign.TrimEnd('=') is "<<" or ">>" or ">>>")
            return slip.Mend("A shift count must be an int.", right, $"(int){Tight(right)}");
        return Mask(slip, both, "ulong") ?? Cast(slip, leftType == "ulong" ? right : left, "ulong");
    }

    private static string? Conversion(Slip slip, SyntaxNode node, string target)
    {
        string source = slip.TypeOf(node);
        if (target == "bool")
        {
            return !IsInteger(source) ? null
                : node is AssignmentExpressionSyntax { OperatorToken.Text: "=" } set
                    ? slip.Mend("A comparison is written ==.", set, $"{set.Left} == {set.Right}")
                : node is LiteralExpressionSyntax ? slip.Mend(NoTruth, node, $"{node}" == "0" ? "false" : "true")
                : slip.Mend(NoTruth, node, $"{Tight(node)} != 0");
        }
        if (source == "bool")
            return slip.Mend("A condition is not a number.", node, $"({node} ? 1 : 0)");
        if (!IsInteger(source) && source is not ("double" or "float" or "decimal" or "char"))
            return null;

        // A cast would come after the shift had dropped the high bits.
        if (
            node is BinaryExpressionSyntax { OperatorToken.Text: "<<", Left: LiteralExpressionSyntax one }
            && (source, target) is ("int", "uint" or "ulong")
        )
            return slip.Mend("A shift has the type of its left side.", one, $"{one}{Suffix(target)}");
        return Mask(slip, node, target)
            ?? Cast(
                slip,
                node is AssignmentExpressionSyntax { OperatorToken.Text: not "=" } compound ? compound.Right : node,
                target
            );
    }

    // ~0xfff is a negative int, which makes a long of any uint that it meets.
    private static string? Mask(Slip slip, SyntaxNode within, string target) =>
        target is "uint" or "ulong"
        && within
            .DescendantNodesAndSelf()
            .OfType<PrefixUnaryExpressionSyntax>()
            .FirstOrDefault(flip => flip.IsKind(SyntaxKind.BitwiseNotExpression) && slip.TypeOf(flip.Operand) == "int")
            is { Operand: var mask }
            ? slip.Mend(
                $"~{mask} is a negative int. Make the mask a {target}.",
                mask,
                mask is LiteralExpressionSyntax ? $"{mask}{Suffix(target)}" : $"({target}){mask}"
            )
            : null;

    private static string Cast(Slip slip, SyntaxNode value, string target) =>
        slip.Code is "CS0031" or "CS0221" || (IsInteger(target) && Overflows(slip, value, target))
            ? slip.Mend(
                $"That value is out of the range of {target}. To keep its low bits, say so.",
                value,
                $"unchecked({(slip.Code == "CS0221" ? value : $"({target}){Tight(value)}")})"
            )
            : slip.Mend($"C# does not convert that to {target} silently.", value, $"({target}){Tight(value)}");

    // A cast of a constant that does not fit is an error itself.
    private static bool Overflows(Slip slip, SyntaxNode value, string target) =>
        slip.Model.GetConstantValue(value).Value is { } constant and not (char or double or float)
        && Convert.ToDecimal(constant, null) is var number
        && (number < Ranges[target].Least || number > Ranges[target].Most);

    [GeneratedRegex(@"(to|to a|to type) '(?<type>bool|s?byte|u?short|u?int|u?long|char|float)'")]
    private static partial Regex Target();
}
