using Markdig;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace VmSimRepl.Labs;

/// <summary>HTML comments, in which a lab's author may keep notes that no reader is to see.</summary>
internal static partial class Comments
{
    private static readonly MarkdownPipeline Located = new MarkdownPipelineBuilder().UsePreciseSourceLocation().Build();

    public static string OutOfHtml(string html) => Comment().Replace(html, "");

    /// <summary>Removes the comments, and lines that held nothing else. Comment marks inside code stay.</summary>
    public static string OutOfMarkdown(string markdown, string path)
    {
        var text = new StringBuilder(markdown);
        IEnumerable<SourceSpan> spans = LabReader
            .ParseMarkdown(markdown, Located, path)
            .Descendants()
            .Where(node => node is HtmlBlock or HtmlInline)
            .Select(node => node.Span);
        foreach (SourceSpan span in spans.OrderByDescending(span => span.Start))
        {
            int length = Math.Min(span.Length, markdown.Length - span.Start);
            text.Remove(span.Start, length)
                .Insert(span.Start, Comment().Replace(markdown.Substring(span.Start, length), "\0"));
        }
        return Gap().Replace(UnusedLink().Replace(text.ToString(), "\0"), "").Trim('\n');
    }

    [GeneratedRegex(@"<!--(-?>|.*?(-->|\z))", RegexOptions.Singleline)]
    private static partial Regex Comment();

    // Markdown has its own kind of comment: [//]: # (a note)
    [GeneratedRegex(@"^\[(//|comment)\]: *(#|<>).*", RegexOptions.Multiline)]
    private static partial Regex UnusedLink();

    [GeneratedRegex(@"(?<=\n\n)( *\0 *\n)+\n|^ *\0 *\n|(?<=^| )\0 *|\0", RegexOptions.Multiline)]
    private static partial Regex Gap();
}
