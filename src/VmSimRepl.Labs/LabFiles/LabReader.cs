using System.Text.RegularExpressions;
using Markdig;
using Markdig.Syntax;

namespace VmSimRepl.Labs;

/// <summary>Reads version 1 of the lab format, which docs/labs.md describes.</summary>
internal static partial class LabReader
{
    public static MarkdownPipeline Pipeline { get; } = new MarkdownPipelineBuilder().UsePipeTables().Build();

    public static Lab Read(string path)
    {
        TextFile file = TextFile.Read(path, "lab file", Lab.MaxBytes);
        string[] lines = AfterLineEnd().Split(file.Text);
        string[] bare = Array.ConvertAll(lines, line => line.TrimEnd('\r', '\n'));

        // Blanked, not removed, so that Markdig's line numbers are the file's.
        BlockLines? frontMatter = FrontMatter.Find(bare, path);
        MachineSetup setup = FrontMatter.Read(bare, frontMatter, path);
        if (frontMatter is not null)
            Array.Fill(bare, "", frontMatter.First, frontMatter.Last - frontMatter.First + 1);

        MarkdownDocument document = Parse(string.Join('\n', bare), path);
        return new Lab(path, file, lines, frontMatter, document, setup, StepsIn(document, path));
    }

    private static MarkdownDocument Parse(string markdown, string path)
    {
        try
        {
            return Markdown.Parse(markdown, Pipeline);
        }
        catch (ArgumentException)
        {
            throw new InputException($"{path} nests its lists, quotes or brackets too deeply to be read as Markdown.");
        }
    }

    private static List<LabStep> StepsIn(MarkdownDocument document, string path)
    {
        List<LabStep> steps = [];
        foreach (LeafBlock block in document.Descendants<LeafBlock>())
        {
            InputException Refusal(string cause) => new($"{path}:{block.Line + 1}: {cause}");
            if (block is HtmlBlock html && HidesStep(html))
                throw Refusal("this HTML swallows the step below it. Close it, and leave a blank line after it.");
            if (block is not FencedCodeBlock fenced)
                continue;
            if (IsCutOff(fenced))
                throw Refusal(
                    "the block that starts here is cut off: it has no closing "
                        + $"{Fence(fenced)}. Add one, or remove the block."
                );

            var lines = new BlockLines(fenced.Line, fenced.Line + fenced.Lines.Count + 1);
            string language = fenced.Info?.ToLowerInvariant() ?? "";
            if (language is "csharp" or "cs" or "c#")
            {
                bool interrupted = StepEntry.InterruptedMark.Equals(
                    fenced.Arguments?.Trim(),
                    StringComparison.OrdinalIgnoreCase
                );
                steps.Add(new LabStep(fenced.Lines.ToString(), "", interrupted, lines, null));
            }
            else if (language == "output")
            {
                // Otherwise it would look verified, and not be.
                if (steps is not [.., { OutputLines: null }])
                    throw Refusal(
                        "this output block follows no step. Put a ```csharp block before it, or call it ```text."
                    );
                if (steps[^1].Interrupted)
                    throw Refusal(
                        "this output follows an interrupted step, so no replay can "
                            + "vouch for it. Remove the block, or the mark."
                    );
                steps[^1] = steps[^1] with { Output = fenced.Lines.ToString(), OutputLines = lines };
            }
        }
        return steps;
    }

    private static string Fence(FencedCodeBlock block) => new(block.FencedChar, block.OpeningFencedCharCount);

    // A block that lost its closing fence runs on to the next block's, and takes in that block's opening.
    private static bool IsCutOff(FencedCodeBlock block) =>
        block.ClosingFencedCharCount == 0
        || OurOpening()
            .Matches(block.Lines.ToString())
            .Any(opening => opening.Groups["fence"].Value.StartsWith(Fence(block), StringComparison.Ordinal));

    private static bool HidesStep(HtmlBlock html) =>
        html.Lines.ToString() is var text
        && OurOpening().IsMatch(text)
        && !(html.Type == HtmlBlockType.Comment && text.Contains("-->", StringComparison.Ordinal));

    [GeneratedRegex(@"(?<=\n|\r(?!\n))")]
    private static partial Regex AfterLineEnd();

    [GeneratedRegex(
        @"^ {0,3}(?<fence>`{3,}|~{3,}) *(csharp|cs|c#|output)\s*$",
        RegexOptions.Multiline | RegexOptions.IgnoreCase
    )]
    private static partial Regex OurOpening();
}
