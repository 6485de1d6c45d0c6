using System.Text.RegularExpressions;
using DiffPlex.DiffBuilder;
using DiffPlex.DiffBuilder.Model;

namespace VmSimRepl.Labs;

/// <summary>
/// Decides whether a step printed what its lab says, leaving out what a compiler or runtime may change.
/// </summary>
internal static partial class OutputComparison
{
    private const int ContextLines = 2;
    private const int MostDiffLines = 40;
    private const int LongestDiffLine = 200;

    public static bool Matches(string expected, string actual, Ending ending) =>
        Essentials(expected, ending).SequenceEqual(Essentials(actual, ending));

    /// <summary>The lines that differ, with a little context: - for the lab's, + for the replay's.</summary>
    public static IEnumerable<string> Diff(string expected, string actual)
    {
        List<DiffPiece> pieces = InlineDiffBuilder
            .Diff(
                string.Join('\n', Lines(PlainText.Of(expected))),
                string.Join('\n', Lines(actual)),
                ignoreWhiteSpace: false
            )
            .Lines;
        List<string> shown = [];
        for (int i = 0; i < pieces.Count; i++)
        {
            string text =
                pieces[i].Text.Length > LongestDiffLine ? pieces[i].Text[..LongestDiffLine] + "..." : pieces[i].Text;
            bool nearChange = pieces[Math.Max(0, i - ContextLines)..Math.Min(pieces.Count, i + ContextLines + 1)]
                .Exists(piece => piece.Type != ChangeType.Unchanged);
            if (nearChange)
                shown.Add(
                    pieces[i].Type switch
                    {
                        ChangeType.Deleted => Ink.Bad("- " + text),
                        ChangeType.Inserted => Ink.Good("+ " + text),
                        _ => "  " + text,
                    }
                );
            else if (shown is not [.., "  ..."])
                shown.Add("  ...");
        }
        return shown.Count <= MostDiffLines
            ? shown
            : [.. shown[..MostDiffLines], $"  ... and {Spell.Count(shown.Count - MostDiffLines, "more line")}"];
    }

    private static IEnumerable<string> Lines(string output) =>
        output.TrimEnd() is [_, ..] text ? text.Split('\n').Select(line => line.TrimEnd()) : [];

    private static List<string> Essentials(string output, Ending ending)
    {
        List<string> kept = [];
        SortedSet<string> codes = new(StringComparer.Ordinal);
        bool inReport = false;
        foreach (string line in Lines(output))
        {
            if (inReport && ReportDetail().IsMatch(line))
                continue;

            Match compileError = ending == Ending.CompileError ? CompileError().Match(line) : Match.Empty;
            bool warning = CompilerWarning().IsMatch(line);
            inReport = compileError.Success || warning || RuntimeError().IsMatch(line);
            if (compileError.Success)
                codes.Add(compileError.Groups["code"].Value);
            else if (!warning)
                kept.Add(line);
        }
        return [.. kept, .. codes];
    }

    [GeneratedRegex(@"(^|: )error (?<code>CS\d{4})\b")]
    private static partial Regex CompileError();

    [GeneratedRegex(@"^\S.*\(\d+,\d+\): warning (CS|VM|SYSLIB)\d{4}: ")]
    private static partial Regex CompilerWarning();

    [GeneratedRegex("error( on another thread)?: ")]
    private static partial Regex RuntimeError();

    // Which frames an optimising runtime keeps can change from run to run.
    [GeneratedRegex(@"^(  at .+\(\d+,\d+\)|[ \d]{5,} \|( |$)|  hint: |  \.\.\. and [\d,]+ more$)")]
    private static partial Regex ReportDetail();
}
