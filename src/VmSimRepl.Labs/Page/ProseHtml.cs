using Markdig.Renderers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace VmSimRepl.Labs;

/// <summary>
/// Renders a lab's Markdown so that its text stays text: HTML is shown, not run, and nothing is fetched.
/// </summary>
internal static class ProseHtml
{
    /// <param name="document">The lab.</param>
    /// <param name="blocks">The HTML to put in place of the fenced blocks that start on these lines.</param>
    public static string Render(MarkdownDocument document, Dictionary<int, string> blocks)
    {
        using var html = new StringWriter();
        var renderer = new HtmlRenderer(html);
        LabReader.Pipeline.Setup(renderer);

        // The first renderer that accepts a node gets it, so these go in front of Markdig's own.
        renderer.ObjectRenderers.InsertRange(
            0,
            [
                new Custom<CodeBlock>(
                    (to, block) =>
                        to.Write(
                            blocks.GetValueOrDefault(block.Line)
                                ?? $"<pre>{LabPage.Escape(block.Lines.ToString())}</pre>\n"
                        )
                ),
                new Custom<HtmlBlock>(
                    (to, block) =>
                        to.Write(
                            block.Type == HtmlBlockType.Comment
                                ? ""
                                : $"<p>{LabPage.Escape(block.Lines.ToString())}</p>\n"
                        )
                ),
                new Custom<HtmlInline>((to, inline) => to.WriteEscape(inline.Tag)),
                new Custom<LinkInline>((to, link) => Link(to, link.Url, () => to.WriteChildren(link))),
                new Custom<AutolinkInline>(
                    (to, link) =>
                        Link(to, link.IsEmail ? "mailto:" + link.Url : link.Url, () => to.WriteEscape(link.Url))
                ),
            ]
        );
        renderer.Render(document);
        return html.ToString();
    }

    // An image becomes a link too, since showing it would need the network.
    private static void Link(HtmlRenderer to, string? url, Action writeText)
    {
        bool safe =
            url is not null
            && (!url.Contains(':') || url.Split(':')[0].ToLowerInvariant() is "http" or "https" or "mailto");
        if (safe)
            to.Write("<a rel=\"noreferrer\" href=\"").WriteEscapeUrl(url).Write("\">");
        writeText();
        if (safe)
            to.Write("</a>");
    }

    private sealed class Custom<T>(Action<HtmlRenderer, T> write) : HtmlObjectRenderer<T>
        where T : MarkdownObject
    {
        protected override void Write(HtmlRenderer renderer, T obj) => write(renderer, obj);
    }
}
