namespace VmSimRepl.Labs;

/// <summary>A lab's prose for a terminal: paragraphs fit 80 columns, however the file wraps them.</summary>
internal static partial class ProseText
{
    public static IEnumerable<string> Reflow(string markdown)
    {
        List<string> lines = [];
        bool inFence = false,
            inParagraph = false;
        foreach (string line in PlainText.Of(markdown).Split('\n'))
        {
            bool isFence = line.TrimStart() is ['`', '`', '`', ..] or ['~', '~', '~', ..];
            inFence ^= isFence;
            bool flows = !inFence && !isFence && line is not ([] or ['|' or '#' or ' ' or '\t', ..]);
            if (flows)
            {
                bool continues = inParagraph && !ItemStart().IsMatch(line);
                string text = continues ? $"{lines[^1]} {line}" : line;
                if (continues)
                    lines.RemoveAt(lines.Count - 1);
                lines.AddRange(Columns.Wrap(text));
            }
            else
            {
                lines.Add(!inFence && line.StartsWith('#') ? Ink.Strong(line) : line);
            }
            inParagraph = flows;
        }
        return lines;
    }

    [GeneratedRegex(@"^([-*+>]|\d+[.)]) ")]
    private static partial Regex ItemStart();
}
