using DiffPlex.DiffBuilder;
using DiffPlex.DiffBuilder.Model;

namespace VmSimRepl.Labs;

/// <summary>Shows how a step's output differs from its lab's.</summary>
internal static class OutputDiff
{
    private const int ContextLines = 2;
    private const int MostDiffLines = 40;
    private const int LongestDiffLine = 200;

    /// <summary>The lines that differ, with a little context: - for the lab's, + for the replay's.</summary>
    public static IEnumerable<string> Of(string expected, string actual)
    {
        List<DiffPiece> pieces = InlineDiffBuilder
            .Diff(
                string.Join('\n', OutputComparison.Lines(PlainText.Of(expected))),
                string.Join('\n', OutputComparison.Lines(actual)),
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
}
