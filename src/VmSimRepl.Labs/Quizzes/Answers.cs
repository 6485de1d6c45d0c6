using System.Numerics;

namespace VmSimRepl.Labs;

/// <summary>Decides whether an answer is a question's value. docs/teaching.md has the rules.</summary>
internal static partial class Answers
{
    public const int Longest = 10_000;

    // Floating-point arithmetic that is right on paper can be this far off.
    private const double Rounding = 1e-12;

    /// <param name="value">The right value, as the prompt prints it.</param>
    public static bool IsRight(string answer, string value)
    {
        answer = answer.Trim();
        if (answer.Length is 0 or > Longest)
            return false;
        if (answer == value.Trim())
            return true;
        if (ItemsOf(value) is not { } items)
            return IsItem(answer, value.Trim());
        if (items.Count == 0)
            return Squeezed(answer) is "[]" or "()" or "none";

        return Splittings(answer)
            .Any(given => given.Count == items.Count && given.Zip(items).All(pair => IsItem(pair.First, pair.Second)));
    }

    /// <summary>
    /// If the answer is not even of the value's kind, as "7 faults" is not a number, says what kind is wanted.
    /// </summary>
    /// <returns>Null for an answer that is plainly right or plainly wrong.</returns>
    public static string? KindLacked(string answer, string value)
    {
        (answer, value) = (answer.Trim(), value.Trim());
        if (IsRight(answer, value))
            return null;
        if (ItemsOf(value) is not { } items)
            return KindLackedByItem(answer, value);

        // An empty list does not tell what its items would be, so numbers are expected.
        bool Fits(string given) => items.DefaultIfEmpty("0").Any(item => KindLackedByItem(given, item) is null);
        return Squeezed(answer) == "none" || (answer.Length <= Longest && Splittings(answer).Any(all => all.All(Fits)))
            ? null
            : "a list of values alone, with commas between them";
    }

    /// <summary>Whether the printed value was cut short with "...", so that no answer could be judged.</summary>
    public static bool IsCut(string value) =>
        Quoted().Replace(value, "").Contains("...") && value is ['[' or '(' or '"', ..];

    /// <summary>Text without regard to letter case and spacing.</summary>
    public static string Squeezed(string text) =>
        string.Concat(text.Where(c => !char.IsWhiteSpace(c))).ToLowerInvariant();

    private static List<string>? ItemsOf(string value) =>
        value.Trim() is ['[', .., ']'] or ['(', .., ')'] ? [.. Item().Matches(value).Select(item => item.Value)] : null;

    // "1,024, 8", "1024,8" and "1024 8" are all two numbers.
    private static IEnumerable<List<string>> Splittings(string answer)
    {
        string bare = Brackets()
            .Replace(Echoed().Replace(answer, echo => Number(echo.Value) is { } n ? $"{n.Whole}" : "?"), " ");
        return from separator in (string[])[@",\s|;|\n", @"[,;\n]", @"[\s,;]"]
               select Regex.Split(bare, separator).Select(item => item.Trim()).Where(item => item.Length > 0).ToList();
    }

    private static string? KindLackedByItem(string answer, string value)
    {
        static int Words(string text) => text.Split((char[])[], StringSplitOptions.RemoveEmptyEntries).Length;
        string said = Unquoted(answer);
        if (NumberIn(value) is not null)
            return said.Length > Longest || said.Contains('\n') || Number(said) is null
                ? "a number alone, such as 12 or 0x1f"
                : null;
        if (value is "true" or "false")
            return IsItem(answer, "true") || IsItem(answer, "false") ? null : "true or false";

        // Any text could be the value. But more words, or punctuation, suggest a sentence with the answer inside it.
        bool isSentence = Words(said) > Words(value) || said.Any(c => char.IsPunctuation(c) && !value.Contains(c));
        return isSentence ? "the value alone, with no other words or punctuation" : null;
    }

    // A string of digits, such as the bits "0011", is text unless it says its base.
    private static (BigInteger? Whole, double Near)? NumberIn(string value) =>
        Number(Unquoted(value) is ['0', 'x' or 'b', ..] based ? based : value);

    private static bool IsItem(string answer, string value)
    {
        if (NumberIn(value) is { } right)
        {
            return Number(Unquoted(answer)) is { } given
                && (right.Whole is { } whole && given.Whole is not null
                    ? given.Whole == whole
                    : Math.Abs(given.Near - right.Near) <= Rounding * Math.Abs(right.Near));
        }
        string said = Squeezed(Unquoted(answer));
        return value switch
        {
            "true" => said is "true" or "yes" or "y",
            "false" => said is "false" or "no" or "n",
            _ => said == Squeezed(Unquoted(value)) || said == Squeezed(Unescaped(Unquoted(value))),
        };
    }

    private static (BigInteger? Whole, double Near)? Number(string text)
    {
        if (Echoed().Match(text) is { Success: true } echo && echo.Length == text.Length)
            return Number(echo.Groups["hex"].Value) is var hex && hex == Number(echo.Groups["plain"].Value)
                ? hex
                : null;

        Match number = Numeral().Match(Squeezed(text).Replace("_", "").Replace('\u2212', '-'));
        if (!number.Success)
            return null;
        int sign = number.Groups["minus"].Success ? -1 : 1;
        string digits = "0" + number.Groups["digits"].Value.Replace(",", "");
        NumberStyles style = number.Groups["base"].Value switch
        {
            "0x" => NumberStyles.AllowHexSpecifier,
            "0b" => NumberStyles.AllowBinarySpecifier,
            _ => NumberStyles.None,
        };
        return BigInteger.TryParse(digits, style, CultureInfo.InvariantCulture, out BigInteger whole)
            ? (sign * whole, sign * (double)whole)
            : (null, sign * double.Parse(digits, CultureInfo.InvariantCulture));
    }

    private static string Unquoted(string text) =>
        text is ['"', .., '"'] or ['\'', .., '\''] or ['\u201c', .., '\u201d'] ? text[1..^1] : text;

    private static string Unescaped(string text) =>
        Escape().Replace(text, escape => escape.Value[1] is 'n' or 'r' or 't' ? " " : escape.Value[1..]);

    [GeneratedRegex(
        """
        \A ((?<minus>-)|\+)?
        ( (?<base>0x)(?<digits>[0-9a-f]+) | (?<base>0b)(?<digits>[01]+)
        | (?<digits> (([1-9][0-9]{0,2}(,[0-9]{3})+|[0-9]+)(\.[0-9]*)? | \.[0-9]+) (e[-+]?[0-9]{1,3})? )
        ) \z
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Numeral();

    [GeneratedRegex(@"(?<hex>0x[0-9a-f]+)\s*\((?<plain>[0-9]+)\)", RegexOptions.IgnoreCase)]
    private static partial Regex Echoed();

    [GeneratedRegex("""("(\\.|[^"\\])*")""")]
    private static partial Regex Quoted();

    [GeneratedRegex("""("(\\.|[^"\\])*"|'(\\.|[^'\\])+'|[^\s,\[\](){}]+)""")]
    private static partial Regex Item();

    [GeneratedRegex(@"[\[\](){}]")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"\\.")]
    private static partial Regex Escape();
}
