using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace VmSimRepl.Scripting;

/// <summary>
/// Warns of a read or write whose size C# chose, and not the student. For example, a uint plus an int is a long, so
/// <c>sim.Write(a, sim.Read(a) + k)</c> writes 8 bytes.
/// </summary>
internal sealed class SizeTraps(Submission code)
{
    private const string CharIsWide = "a char in C# has 2 bytes";

    // An expression is followed through this many parts at most, counting those of its var variables.
    private int _partsLeft;

    public IEnumerable<Problem> Find() => code.All<InvocationExpressionSyntax>().Select(Check).OfType<Problem>();

    private static int SizeOf(ITypeSymbol? type) =>
        type?.SpecialType switch
        {
            SpecialType.System_Byte or SpecialType.System_SByte => 1,
            SpecialType.System_Int16 or SpecialType.System_UInt16 or SpecialType.System_Char => 2,
            SpecialType.System_Int32 or SpecialType.System_UInt32 or SpecialType.System_Single => 4,
            SpecialType.System_Int64 or SpecialType.System_UInt64 or SpecialType.System_Double => 8,
            _ => int.MaxValue,
        };

    private static bool IsChar(ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Char;

    private static Problem Warning(SyntaxNode place, string message, string hint) =>
        Submission.Warning("VM0006", place.GetLocation(), message, hint);

    private Problem? Check(InvocationExpressionSyntax call)
    {
        string? name = ScriptSyntax.NameCalledBy(call);
        GenericNameSyntax? typed = (call.Expression as MemberAccessExpressionSyntax)?.Name as GenericNameSyntax;
        bool isRead = name is nameof(VmSim.Read) or nameof(VmSim.ReadReal) && typed is not null,
            isWrite = name is nameof(VmSim.Write) or nameof(VmSim.WriteReal) && typed is null;
        if (
            !(isRead || isWrite)
            || code.SymbolOf(call)
                is not IMethodSymbol { ContainingType.Name: nameof(VmSim), TypeArguments: [var type] } method
        )
            return null;
        if (isRead)
        {
            bool writesChars = code.All<GenericNameSyntax>()
                .Any(each => $"{each}" is "Write<char>" or "WriteReal<char>");
            return IsChar(type) && !writesChars
                ? Warning(
                    call,
                    $"This reads 2 bytes, because {CharIsWide}",
                    $"For one byte as a letter, use (char)sim.{name}<byte>(...). For two, read a ushort."
                )
                : null;
        }

        var arguments = call.ArgumentList.Arguments;
        ExpressionSyntax value = (
            arguments[0].NameColon?.Name.Identifier.Text is null or "address" ? arguments[1] : arguments[0]
        ).Expression;
        return method.OriginalDefinition.Parameters[1].Type is ITypeParameterSymbol
            ? CheckValue(value, type, $"sim.{name}<{type}>(...)")
            : CheckItems(value, type, $"sim.{name}<{type}>(...)");
    }

    private Problem? CheckValue(ExpressionSyntax value, ITypeSymbol written, string named)
    {
        _partsLeft = 200;
        ITypeSymbol? meant = MeantBy(value);
        if (meant is null || SizeOf(written) == int.MaxValue || (!IsChar(meant) && SizeOf(meant) >= SizeOf(written)))
            return null;

        var (cast, size) = IsChar(meant) ? ("byte", 1) : ($"{meant}", SizeOf(meant));
        string why = IsChar(written) ? CharIsWide : $"C# gives this value the type {written}",
            mended = $"({cast}){(Submission.Brief(value) is null ? "(...)" : NumberHints.Bracketed(value))}";
        if (code.ConstantOf(value) is { } constant && !Fits(constant, size, signed: cast[0] is not ('u' or 'b')))
            mended = $"unchecked({mended})";
        return Warning(
            value,
            $"This writes {SizeOf(written)} bytes, because {why}",
            $"For {Spell.Count(size, "byte")}, write {mended}. If you mean {SizeOf(written)}, write {named}."
        );
    }

    // A list of numbers such as [1, 2, 3] is written as bytes, unless one of them does not fit.
    private Problem? CheckItems(ExpressionSyntax items, ITypeSymbol written, string named) =>
        IsChar(written)
            ? Warning(
                items,
                $"This writes 2 bytes for each letter, because {CharIsWide}",
                $"For text, write a string. If you mean 2 bytes, write {named}."
            )
        : items is CollectionExpressionSyntax list
        && written.SpecialType == SpecialType.System_Int32
        && list.Elements.All(item =>
            item is ExpressionElementSyntax each && code.ConstantOf(each.Expression) is not null
        )
            ? Warning(
                items,
                "This writes 4 bytes for each number, because not all of them fit in a byte",
                $"If you mean that, write {named}."
            )
        : null;

    private static bool Fits(object constant, int bytes, bool signed = false)
    {
        long? number = constant switch
        {
            char letter => letter,
            int or uint or long => Convert.ToInt64(constant, null),
            _ => null,
        };
        long count = 1L << (8 * Math.Min(bytes, 4)),
            least = signed ? -count / 2 : 0;
        return number >= least && number < least + count;
    }

    /// <summary>
    /// The widest type among an expression's values. A plain number, such as 1, takes the others' type.
    /// </summary>
    private ITypeSymbol? MeantBy(ExpressionSyntax expression)
    {
        List<ExpressionSyntax> values = [.. ValuesIn(expression)];
        List<ExpressionSyntax> plain = values.FindAll(value =>
            value is LiteralExpressionSyntax { Token.Value: int }
        );
        List<ITypeSymbol?> types = [.. values.Except(plain).Select(TypeOf)];

        // Arithmetic that starts from a letter, as 'a' + i does, is meant to give a letter.
        if (types is [var first, ..] && IsChar(first))
            return first;
        ITypeSymbol? widest = types.MaxBy(SizeOf);
        return plain.Find(number => types is [] || !Fits(code.ConstantOf(number) ?? 0, SizeOf(widest))) is { } large
            ? code.TypeOf(large)
            : widest;
    }

    // A variable that was declared with var has the type that C# chose for its first value.
    private ITypeSymbol? TypeOf(ExpressionSyntax value) =>
        value is IdentifierNameSyntax
        && code.SymbolOf(value)?.DeclaringSyntaxReferences is [var declared]
        && declared.GetSyntax()
            is VariableDeclaratorSyntax
        {
            Parent: VariableDeclarationSyntax { Type.IsVar: true },
            Initializer.Value: var first
        }
        && _partsLeft > 0
            ? MeantBy(first)
            : code.TypeOf(value);

    /// <summary>
    /// The values whose types decide an expression's type. A cast is one value, since it names a type.
    /// </summary>
    private IEnumerable<ExpressionSyntax> ValuesIn(ExpressionSyntax expression)
    {
        ExpressionSyntax[] parts =
            --_partsLeft < 0 || SizeOf(code.TypeOf(expression)) == int.MaxValue ? [] : PartsOf(expression);
        return parts is [] ? [expression] : [.. parts.SelectMany(ValuesIn)];
    }

    private ExpressionSyntax[] PartsOf(ExpressionSyntax expression) =>
        expression switch
        {
            ParenthesizedExpressionSyntax inner => [inner.Expression],
            CheckedExpressionSyntax inner => [inner.Expression],
            PrefixUnaryExpressionSyntax unary => [unary.Operand],
            ConditionalExpressionSyntax choice => [choice.WhenTrue, choice.WhenFalse],
            SwitchExpressionSyntax choice => [.. choice.Arms.Select(arm => arm.Expression)],

            // Shifting by a whole byte or more, as in high << 8 | low, builds a wider number on purpose.
            BinaryExpressionSyntax { OperatorToken.Text: "<<" } shift
                when SizeOf(code.TypeOf(shift.Left)) < 4 && code.ConstantOf(shift.Right) is not (int and < 8) => [],
            BinaryExpressionSyntax { OperatorToken.Text: "<<" or ">>" or ">>>" } shift => [shift.Left],
            BinaryExpressionSyntax both => [both.Left, both.Right],
            InvocationExpressionSyntax call
                when code.SymbolOf(call)
                    is { ContainingType.Name: nameof(Math), Name: "Min" or "Max" or "Abs" or "Clamp" } =>
            [
                .. call.ArgumentList.Arguments.Select(argument => argument.Expression),
            ],
            _ => [],
        };
}
