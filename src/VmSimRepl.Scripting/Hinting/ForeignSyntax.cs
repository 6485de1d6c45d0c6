using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace VmSimRepl.Scripting;

/// <summary>Hints for C and Java syntax. Such code may not parse as C#, so its text is matched instead.</summary>
internal static class ForeignSyntax
{
    private const int LongestLine = 500;
    private const string NoHeaders = "No #include is needed for sim. To include a script, use #load \"file.csx\".";
    private const string Arrays = "The brackets go with the type, and new makes an array.";
    private const string Grids = "An array of two dimensions is made, and indexed, as [row, column].";
    private const string Foreach = "A loop over items is written with foreach.";
    private const string Pointers = "C# passes the value itself, not its address and size.";
    private const string TypeAndName =
        @"\b(?:const\s+)?(?!(?:new|return|in|is|else|do|await|ref|out|stackalloc|throw|select|where|by|orderby|when)\b)"
        + @"(\w+)\s+(\w+)";
    private const string CopyArguments = @"\(&(?<var>\w+),\s*([^,]+),.*?\)(?=\s*(?:;|$))";

    // If several patterns match, the first wins. A pattern must not match any line of valid C#.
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
        new(@"\btypedef\s+([\w ]+?)\s+(\w+)\s*;", "Use an alias, at the top of the file.", "using $2 = $1;"),
        new(@"\bfor\s*\(\s*(?:final\s+)?([\w.<>\[\]]+\s+\w+)\s*:\s*", Foreach, "foreach ($1 in "),
        new(@"\bfor\s*\(\s*(\w+)\s*:\s*", Foreach, "foreach (var $1 in "),
        new(@"\bchar\s+(\w+)\[\w*\](?=\s*=\s*"")", "Text is a string.", "string $1"),
        new(TypeAndName + @"\[([^\]]+)\]\[([^\]]+)\](?=\s*(;|$))", Grids, "$1[,] $2 = new $1[$3, $4]"),
        new(@"(?:\b\w+\[\]\[\]|\bvar)(\s+\w+\s*=\s*new\s+\w+\[[^\]]+)\]\[(?=[^\]])", Grids, "var$1, "),
        new(TypeAndName + @"\[([^\]]+)\](\s*=\s*\{\s*0?\s*\})?(?=\s*(;|$))", Arrays, "$1[] $2 = new $1[$3]"),
        new(TypeAndName + @"\[([^\]]+)\]\s*=(?=\s*\{)", Arrays, "$1[] $2 = new $1[$3]"),
        new(TypeAndName + @"\[\s*\]", Arrays, "$1[] $2"),
        new(@"\bstatic\s+const\b", "A const is static already.", "const"),
        new(@"(?<=\bsim\.Write(Real)?\([^,()]+,\s*)&(?=\w+\))", Pointers, ""),
        new(@"\b(sim\.Write(?:Real)?|vmsim_write(?:_real)?)" + CopyArguments, Pointers, "$1($2, ${var})"),
        new(@"\b(sim\.Read(?:Real)?|vmsim_read(?:_real)?)" + CopyArguments, Pointers, "${var} = $1<{type}>($2)"),
        new(@"(?<=\w)\s*\(\s*void\s*\)", "C# does not write void for no parameters.", "()"),
        new(@"\bfinal\s+class\b", "Here, final is spelled sealed.", "sealed class"),
        new(@"\b(?:static\s+)?final\s+(\w+\s+\w+\s*=\s*[-\d""])", "Here, final is spelled const.", "const $1"),
        new(@"\bfinal\s+(?=\w+[\s<\[])", "C# has no final.", ""),
        new(@"\b((?:class|interface)\s+\w+\s+)(?:extends|implements)\b", "Put a colon before the base.", "$1:"),
        new(@"\binstanceof\b", "Here, instanceof is spelled is.", "is"),
        new(@"(?<=\))\s*throws\s+\w+(\s*,\s*\w+)*", "C# does not declare exceptions.", ""),
        new(@"@Override\b\s*", "C# has the modifier override instead.", ""),
        new(@"\bnew\s+\w+<>\(", "C# has no <>, but new needs no type after a declared one.", "new("),
        new(@"\bArrayList(?=<)", "Here, ArrayList is spelled List.", "List"),
        new(@"(?<=[\w)]) ->(?= )", "A lambda's arrow is =>.", " =>"),
        new(@"\bassert\s+([^;:(][^;:]*)", "In C#, assert is a method.", "System.Diagnostics.Debug.Assert($1)"),
    ];

    // Longest first, so that "unsigned long" is not taken for "unsigned".
    private static readonly string AnyName = string.Join(
        '|',
        from name in ForeignNames.Words.Keys.Concat(ForeignNames.Uses.Keys)
        orderby name.Length descending
        select $@"(?<![\w.]){Regex.Escape(name)}\b"
    );

    public static Hint? For(ErrorSite site)
    {
        string line = $"{site.Line}";
        if (line.Length > LongestLine)
            return null;

        // Prefer a match at the error's position. The compiler may also report the error later in the line.
        List<(Habit Habit, Match Found)> fits =
        [
            .. from habit in Habits from found in InCode(site, habit.Pattern).Take(1) select (habit, found),
        ];
        int atError = fits.FindIndex(fit => SpanOf(fit.Found, site).IntersectsWith(site.Span));
        Hint? HintOf(int fit) => fit < fits.Count ? Mend(site, fits[fit].Habit, fits[fit].Found) : null;
        return atError >= 0 ? HintOf(atError) : NameHint(site) ?? HintOf(0);
    }

    private static Hint Mend(ErrorSite site, Habit habit, Match found)
    {
        if (habit.Replacement is null)
            return habit.Why;
        string mended = found
            .Result(habit.Replacement)
            .Replace("{type}", TypeIn(found, site))
            .Replace("{result}", IsCondition(found.Value) ? "bool" : "uint");
        return site.Mend(habit.Why, SpanOf(found, site), mended);
    }

    private static Hint? NameHint(ErrorSite site)
    {
        // The user may have declared such a name. So hint only if it is the unknown name, or the line does not parse.
        bool unparsed = site
            .Model.SyntaxTree.GetDiagnostics()
            .Any(error => site.Line.Span.IntersectsWith(error.Location.SourceSpan));
        Match? name = InCode(site, AnyName)
            .FirstOrDefault(found =>
                (site.Code is "CS0103" or "CS0246" or "CS0234" && SpanOf(found, site).Contains(site.Span.Start))
                || (unparsed && (IsTypeOfC(found.Value) || found.Value.Contains('.')))
            );
        return name is null || ForeignNames.Explain(name.Value) is not { } spelling ? null
            : ForeignNames.Words.TryGetValue(name.Value, out string? word)
                ? site.Mend(spelling, SpanOf(name, site), word)
            : spelling;
    }

    private static bool IsCondition(string macro) =>
        !macro.Contains('?') && Regex.IsMatch(macro, @"[=!]=|&&|\|\||(?<![<>])[<>](?![<>])");

    private static bool IsTypeOfC(string name) => name is [.., '_', 't'] or "unsigned" || name.Contains(' ');

    private static TextSpan SpanOf(Match found, ErrorSite site) => new(site.Line.Start + found.Index, found.Length);

    /// <summary>The matches in the error's line that are not in a string or a comment.</summary>
    private static IEnumerable<Match> InCode(ErrorSite site, string pattern)
    {
        string line = $"{site.Line}";
        MatchCollection texts = Regex.Matches(line, @"""(\\.|[^""\\])*""|//.*|/\*.*?\*/");
        return Regex
            .Matches(line, pattern)
            .Where(found => !texts.Any(text => found.Index > text.Index && found.Index < text.Index + text.Length));
    }

    /// <summary>Fills in {type}: the type of the matched variable, or "const T" or "var" for a macro's value.</summary>
    private static string TypeIn(Match found, ErrorSite site)
    {
        const SpeculativeBindingOption AsValue = SpeculativeBindingOption.BindAsExpression;
        ITypeSymbol? TypeOf(Group code) =>
            site.Model.GetSpeculativeTypeInfo(site.Span.Start, SyntaxFactory.ParseExpression(code.Value), AsValue).Type;

        if (found.Groups["var"] is { Success: true } variable)
            return TypeOf(variable) is { TypeKind: not TypeKind.Error } type ? $"{type}" : "uint";
        return
            found.Groups["value"] is { Success: true } value
            && TypeOf(value) is { SpecialType: not SpecialType.None } known
            ? $"const {known}"
            : "var";
    }

    /// <summary>A habit from C or Java. Replacement is the C# for it, or null if the hint only advises.</summary>
    private sealed record Habit(string Pattern, string Why, string? Replacement);
}
