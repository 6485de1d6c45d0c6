using System.Text.RegularExpressions;
using Markdig.Syntax;

namespace VmSimRepl.Labs;

internal enum BlockKind
{
    Prose,
    Step,
    Illustration,
    Carried,
    Input,
    Output,
}

/// <summary>The words on the first line of a fenced block, which say what the block is.</summary>
/// <param name="Language">The first, in lower case.</param>
/// <param name="Marks">The others.</param>
internal sealed partial record Fence(string Language, string[] Marks)
{
    public const string Step = "csharp";
    public const string Input = "input";
    public const string Output = "output";
    public const string Interrupted = "interrupted";
    public const string Skip = "skip";
    public const string Varies = "varies";
    public const string Carried = "carried";

    private static readonly string[] StepLanguages = [Step, "cs", "c#"];
    private static readonly string[] StepMarks = [Interrupted, Skip, Varies, Carried];

    public static Fence Of(FencedCodeBlock block) =>
        new(
            block.Info?.ToLowerInvariant() ?? "",
            (block.Arguments ?? "").ToLowerInvariant().Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries)
        );

    /// <summary>A fenced block whose fence outlasts every run of backticks in the text.</summary>
    public static string Around(string words, string text)
    {
        string fence = new('`', Backticks().Matches(text).Select(run => run.Length + 1).Append(3).Max());
        return $"{fence}{words}\n{text}\n{fence}\n";
    }

    /// <summary>Whether the text has a line that opens a block of ours, with a fence that starts like this.</summary>
    public static bool OpensIn(string text, string fence = "") =>
        Opening().Matches(text).Any(line => line.Groups["fence"].Value.StartsWith(fence, StringComparison.Ordinal));

    public BlockKind KindIn(int version) =>
        Language == Output ? BlockKind.Output
        : version > 1 && Marks.Contains(Carried) ? BlockKind.Carried
        : version > 1 && Language == Input ? BlockKind.Input
        : !StepLanguages.Contains(Language) ? BlockKind.Prose
        : version > 1 && Marks.Contains(Skip) ? BlockKind.Illustration
        : BlockKind.Step;

    public StepKind StepKindIn(int version) =>
        version == 1 ? (Marks is [Interrupted] ? StepKind.Interrupted : StepKind.Compared)
        : Marks.Contains(Interrupted) ? StepKind.Interrupted
        : Marks.Contains(Varies) ? StepKind.Varies
        : StepKind.Compared;

    /// <summary>Why the words may not do what their writer meant; null if there is no reason to think so.</summary>
    public string? DoubtIn(int version)
    {
        if (KindIn(version) != KindIn(FrontMatter.Latest) || StepKindIn(version) != StepKindIn(FrontMatter.Latest))
            return $"'{this}' is not known in version {version}. Write vmsim: {FrontMatter.Latest} at the top.";
        if (KindIn(version) == BlockKind.Prose)
            return Meant() is { } meant ? $"this '{this}' block is only prose. Did you mean ```{meant}?" : null;
        return (
            from mark in Marks.Except(StepMarks)
            from known in StepMarks
            where IsNear(Letters(mark), known)
            select $"'{mark}' is not a mark, and is ignored. Did you mean {known}?"
        ).FirstOrDefault();
    }

    public override string ToString() => PlainText.Of(string.Join(' ', [Language, .. Marks]));

    // Other tools' spellings, such as {.csharp} and c-sharp, differ only in their punctuation.
    private string? Meant() =>
        new[] { Letters(Language), Letters(Language + Marks.FirstOrDefault()) }
            .Select(word =>
                word is "cs" or "c#" or "csx" or "csharpscript" || IsNear(word, Step) ? Step
                : word is "out" or "stdout" || IsNear(word, Output) ? Output
                : word is "stdin" || IsNear(word, Input) ? Input
                : null
            )
            .FirstOrDefault(meant => meant is not null);

    private static string Letters(string word) => string.Concat(word.Where(c => char.IsLetter(c) || c == '#'));

    /// <summary>Whether at most one letter is missing, extra or wrong, or two are swapped.</summary>
    private static bool IsNear(ReadOnlySpan<char> typed, ReadOnlySpan<char> known)
    {
        int same = typed.CommonPrefixLength(known);
        for (typed = typed[same..], known = known[same..]; typed is [.., var a] && known is [.., var b] && a == b;)
        {
            typed = typed[..^1];
            known = known[..^1];
        }
        return (typed.Length <= 1 && known.Length <= 1)
            || (typed is [var first, var second] && known.SequenceEqual([second, first]));
    }

    [GeneratedRegex("`+")]
    private static partial Regex Backticks();

    [GeneratedRegex(
        @"^ {0,3}(?<fence>`{3,}|~{3,}) *(csharp|cs|c#|output)( +(skip|varies|carried))?\s*$",
        RegexOptions.Multiline | RegexOptions.IgnoreCase
    )]
    private static partial Regex Opening();
}
