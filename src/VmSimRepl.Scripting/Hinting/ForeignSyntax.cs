using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace VmSimRepl.Scripting;

/// <summary>Hints for C and Java that does not parse as C#, and so can only be known by its text.</summary>
internal static class ForeignSyntax
{
    private const int LongestLine = 500;
    private const string NoHeaders = "Nothing needs including: sim is ready, and #load \"file.csx\" takes in a script.";
    private const string Arrays = "The brackets go with the type, and new makes an array.";
    private const string Grids = "An array of two dimensions is made, and indexed, as [row, column].";
    private const string Pointers = "C# passes the value itself, not its address and size.";
    private const string Declared =
        @"\b(?:const\s+)?(?!(?:new|return|in|is|else|do|await|ref|out|stackalloc|throw|select|where|by|orderby|when)\b)"
        + @"(\w+)\s+(\w+)";
    private const string Copy = @"\(&(?<it>\w+),\s*([^,]+),.*?\)(?=\s*(?:;|$))";

    // Of those that fit equally well, the first wins. A pattern must not fit any line of sound C#.
    private static readonly Habit[] Habits =
    [
        new(@"^\s*#\s*include\b.*", NoHeaders, ""),
        new(@"^\s*(import|package)\s+[\w.*]+\s*;", "The common classes need no import.", ""),
        new(
            @"#\s*define\s+(\w+)\((\w+)\)\s*(.*?)(?=\s*(?://|/\*|$))",
            "C# has no macros.",
            "{result} $1(uint $2) => $3;"
        ),
        new(
            @"#\s*define\s+\w+\(.*",
            "C# has no macros. Declare a function, as in: uint Page(uint a) => a >> 12;",
            null
        ),
        new(
            @"#\s*define\s+(\w+)\s+(?<value>[^/\s].*?)(?=\s*(?://|/\*|$))",
            "C# has no macros.",
            "{type} $1 = ${value};"
        ),
        new(
            @"\btypedef\s+(struct|enum|union)\b",
            "A type needs no typedef, as in: struct Entry { public uint Frame; }",
            null
        ),
        new(@"\btypedef\s+([\w ]+?)\s+(\w+)\s*;", "C# has an alias, which goes at the top.", "using $2 = $1;"),
        new(@"\bfor\s*\(\s*(?:final\s+)?([\w.<>\[\]]+\s+\w+)\s*:\s*", "That loop is foreach.", "foreach ($1 in "),
        new(@"\bfor\s*\(\s*(\w+)\s*:\s*", "That loop is foreach.", "foreach (var $1 in "),
        new(@"\bchar\s+(\w+)\[\w*\](?=\s*=\s*"")", "Text is a string.", "string $1"),
        new(Declared + @"\[([^\]]+)\]\[([^\]]+)\](?=\s*(;|$))", Grids, "$1[,] $2 = new $1[$3, $4]"),
        new(@"(?:\b\w+\[\]\[\]|\bvar)(\s+\w+\s*=\s*new\s+\w+\[[^\]]+)\]\[(?=[^\]])", Grids, "var$1, "),
        new(Declared + @"\[([^\]]+)\](\s*=\s*\{\s*0?\s*\})?(?=\s*(;|$))", Arrays, "$1[] $2 = new $1[$3]"),
        new(Declared + @"\[([^\]]+)\]\s*=(?=\s*\{)", Arrays, "$1[] $2 = new $1[$3]"),
        new(Declared + @"\[\s*\]", Arrays, "$1[] $2"),
        new(@"\bstatic\s+const\b", "A const is static already.", "const"),
        new(@"(?<=\bsim\.Write(Real)?\([^,()]+,\s*)&(?=\w+\))", Pointers, ""),
        new(@"\b(?:sim\.W|vmsim_w)rite" + Copy, Pointers, "sim.Write($1, ${it})"),
        new(@"\b(?:sim\.WriteReal|vmsim_write_real)" + Copy, Pointers, "sim.WriteReal($1, ${it})"),
        new(@"\b(?:sim\.R|vmsim_r)ead" + Copy, Pointers, "${it} = sim.Read<{type}>($1)"),
        new(@"\b(?:sim\.ReadReal|vmsim_read_real)" + Copy, Pointers, "${it} = sim.ReadReal<{type}>($1)"),
        new(@"(?<=\w)\s*\(\s*void\s*\)", "No parameters are written as none.", "()"),
        new(@"\bfinal\s+class\b", "Here, final is spelled sealed.", "sealed class"),
        new(@"\b(?:static\s+)?final\s+(\w+\s+\w+\s*=\s*[-\d""])", "Here, final is spelled const.", "const $1"),
        new(@"\bfinal\s+(?=\w+[\s<\[])", "C# has no final.", ""),
        new(@"\b((?:class|interface)\s+\w+\s+)(?:extends|implements)\b", "A colon names the base.", "$1:"),
        new(@"\binstanceof\b", "Here, instanceof is spelled is.", "is"),
        new(@"(?<=\))\s*throws\s+\w+(\s*,\s*\w+)*", "C# does not declare exceptions.", ""),
        new(@"@Override\b\s*", "C# has the modifier override instead.", ""),
        new(@"\bnew\s+\w+<>\(", "The type can be left out whole.", "new("),
        new(@"\bArrayList(?=<)", "Here, ArrayList is spelled List.", "List"),
        new(@"(?<=[\w)]) ->(?= )", "A lambda's arrow is =>.", " =>"),
        new(@"\bassert\s+([^;:(][^;:]*)", "An assertion is a call.", "System.Diagnostics.Debug.Assert($1)"),
    ];

    // Longest first, so that "unsigned long" is not taken for "unsigned".
    private static readonly string AnyName = string.Join(
        '|',
        from name in ForeignNames.Words.Keys.Concat(ForeignNames.Uses.Keys)
        orderby name.Length descending
        select $@"(?<![\w.]){Regex.Escape(name)}\b"
    );

    public static string? Hint(Slip slip)
    {
        string line = $"{slip.Line}";
        if (line.Length > LongestLine)
            return null;

        // What is at the error itself comes first. The compiler may also stumble only further on.
        List<(Habit Habit, Match Found)> fits =
        [
            .. from habit in Habits from found in InCode(slip, habit.Pattern).Take(1) select (habit, found),
        ];
        return fits.Where(fit => SpanOf(fit.Found, slip).IntersectsWith(slip.Span))
            .Select(fit => Mend(slip, fit.Habit, fit.Found))
            .FirstOrDefault()
            ?? NameHint(slip)
            ?? fits.Select(fit => Mend(slip, fit.Habit, fit.Found)).FirstOrDefault();
    }

    private static string Mend(Slip slip, Habit habit, Match found)
    {
        if (habit.Replacement is null)
            return habit.Why;
        string mended = found
            .Result(habit.Replacement)
            .Replace("{type}", TypeIn(found, slip))
            .Replace("{result}", IsCondition(found.Value) ? "bool" : "uint");
        return slip.Mend(habit.Why, SpanOf(found, slip), Regex.Replace(mended, AnyName, Exchanged));
    }

    private static string? NameHint(Slip slip)
    {
        // A name may be the user's own, unless it is the one that is unknown, or the line does not even parse.
        bool unparsed = slip
            .Model.SyntaxTree.GetDiagnostics()
            .Any(error => slip.Line.Span.IntersectsWith(error.Location.SourceSpan));
        Match? name = InCode(slip, AnyName)
            .FirstOrDefault(found =>
                (slip.Code is "CS0103" or "CS0246" or "CS0234" && SpanOf(found, slip).Contains(slip.Span.Start))
                || (unparsed && (IsTypeOfC(found.Value) || found.Value.Contains('.')))
            );
        return name is null || ForeignNames.Explain(name.Value) is not { } spelling ? null
            : ForeignNames.Words.TryGetValue(name.Value, out string? word)
                ? slip.Mend(spelling, SpanOf(name, slip), word)
            : spelling;
    }

    private static bool IsCondition(string macro) =>
        !macro.Contains('?') && Regex.IsMatch(macro, @"[=!]=|&&|\|\||(?<![<>])[<>](?![<>])");

    private static bool IsTypeOfC(string name) => name is [.., '_', 't'] or "unsigned" || name.Contains(' ');

    private static string Exchanged(Match name) => IsTypeOfC(name.Value) ? ForeignNames.Words[name.Value] : name.Value;

    private static TextSpan SpanOf(Match found, Slip slip) => new(slip.Line.Start + found.Index, found.Length);

    /// <summary>The matches in the error's line that are not in a string or a comment.</summary>
    private static IEnumerable<Match> InCode(Slip slip, string pattern)
    {
        string line = $"{slip.Line}";
        MatchCollection texts = Regex.Matches(line, @"""(\\.|[^""\\])*""|//.*|/\*.*?\*/");
        return Regex
            .Matches(line, pattern)
            .Where(found => !texts.Any(text => found.Index > text.Index && found.Index < text.Index + text.Length));
    }

    /// <summary>The type of the match's variable, or what would declare its value.</summary>
    private static string TypeIn(Match found, Slip slip)
    {
        ITypeSymbol? TypeOf(Group code) =>
            slip
                .Model.GetSpeculativeTypeInfo(
                    slip.Span.Start,
                    SyntaxFactory.ParseExpression(code.Value),
                    SpeculativeBindingOption.BindAsExpression
                )
                .Type;

        if (found.Groups["it"] is { Success: true } variable)
            return TypeOf(variable) is { TypeKind: not TypeKind.Error } type ? $"{type}" : "uint";
        return
            found.Groups["value"] is { Success: true } value
            && TypeOf(value) is { SpecialType: not SpecialType.None } known
            ? $"const {known}"
            : "var";
    }

    /// <param name="Pattern">What to look for in the line.</param>
    /// <param name="Why">The hint.</param>
    /// <param name="Replacement">What mends the match; null if that takes more than one line.</param>
    private sealed record Habit(string Pattern, string Why, string? Replacement);
}
