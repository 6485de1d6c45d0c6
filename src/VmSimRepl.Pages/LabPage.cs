using System.Net;
using System.Security.Cryptography;

namespace VmSimRepl.Pages;

/// <summary>A replayed lab as one self-contained page.</summary>
internal static class LabPage
{
    private const int BudgetBytes = 4_800_000;
    private const int ShortestCut = 80;

    private static readonly string[] Scripts =
    [
        "shapes.js",
        "walk.js",
        "tlb.js",
        "processes.js",
        "frames.js",
        "machine.js",
        "answers.js",
        "colours.js",
        "page.js",
    ];

    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    /// <summary>
    /// Renders the page. If it is too large, the longest code and outputs are cut until it fits. Images get the room
    /// that is left.
    /// </summary>
    public static string Render(Lab lab, IReadOnlyList<ReplayedStep> steps)
    {
        string data = PictureData.Join([.. steps.Select(step => step.Result?.Picture)]);
        var prose = new ProseHtml(lab);
        for (int longest = 2 * StepOutput.MaxCharacters; ; longest /= 2)
        {
            bool last = longest / 2 < ShortestCut;
            if (!last && steps.Sum(step => (long)Math.Min(step.Output.Length, longest)) > BudgetBytes)
                continue;
            Dictionary<int, string> blocks = Blocks(lab, steps, longest);
            string Whole(PageImages? images) => Page(lab, steps, data, prose.Render(blocks, images));
            if (BudgetBytes - Encoding.UTF8.GetByteCount(Whole(images: null)) is var room && (last || room >= 0))
                return Whole(new PageImages(lab, room));
        }
    }

    private static Dictionary<int, string> Blocks(Lab lab, IReadOnlyList<ReplayedStep> steps, int longest)
    {
        Dictionary<int, string> blocks = [];
        bool afterQuestion = false;
        foreach (var (index, step) in steps.Index())
        {
            afterQuestion |= step.HasValue;
            blocks[step.Step.CodeLines.First] = Step(index + 1, step, afterQuestion, longest);
            foreach (BlockLines part in step.Step.Blocks.Skip(1))
                blocks[part.First] = "";
        }
        foreach (var (file, lines) in lab.Carried)
        {
            string caption =
                $"<code>{Escape(file.Name)}</code>{(file.Text is null ? " did not exist" : ", as it was")}";
            blocks[lines.First] =
                $"<details><summary>{caption}</summary>{Block("source", file.Text ?? "", longest)}</details>\n";
        }
        return blocks;
    }

    private static string Page(Lab lab, IReadOnlyList<ReplayedStep> steps, string data, string body)
    {
        string script = string.Concat(Scripts.Select(file => Bundled.Resource(typeof(LabPage), file)))
                .ReplaceLineEndings("\n"),
            hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))),
            name = Escape(Path.GetFileName(lab.Path));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{hash}'">
            <title>{name}</title>
            <style>{Bundled.Resource(typeof(LabPage), "page.css")}</style>
            </head>
            <body>
            <main>
            {Verdict(lab, name, steps)}
            {body}
            </main>
            <aside id="machine" aria-label="The machine after the selected step" hidden>
            <nav>
            <button id="previous" aria-label="Previous step">&larr;</button>
            <button id="next" aria-label="Next step">&rarr;</button>
            <span id="position" aria-live="polite"></span>
            <label><input type="checkbox" id="predict"> Predict first</label>
            </nav>
            <div id="picture"></div>
            </aside>
            <script type="application/json" id="data">{data}</script>
            <script>{script}</script>
            </body>
            </html>

            """;
    }

    private static string Verdict(Lab lab, string name, IReadOnlyList<ReplayedStep> steps)
    {
        int verified = steps.Count(step => step.Status == StepStatus.Matches),
            varying = steps.Count(step => step.RanUncompared);
        bool passed = lab.HasComparedSteps && verified + varying == steps.Count;
        return $"<p class=\"verdict {(passed ? "good" : "bad")}\">{name}: a replay "
            + $"gave the recorded output in {Spell.Grouped(verified)} of {Spell.Count(steps.Count - varying, "step")}"
            + $"{(varying > 0 ? $", and ran {Spell.Grouped(varying)} whose output is not compared" : "")}.</p>";
    }

    // Browsers drop a newline that comes right after <pre>, so we add one, and the text keeps its own.
    private static string Block(string kind, string text, int longest) =>
        text.Length == 0 ? "" : $"<pre class=\"{kind}\">\n{Escape(Cut(text, longest))}</pre>";

    private static string Cut(string text, int longest) =>
        text.Length <= longest
            ? text
            : $"{text[..longest]}\n[{Spell.Count(text.Length - longest, "more character")} left off this page]";

    // The answer is in Base64, so that neither searching the page nor a glance at its source gives it away.
    private static string Question(ReplayedStep step, int longest)
    {
        static string Sealed(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));
        return $"<form class=\"question\" data-value=\"{Sealed(step.Result?.Value ?? "")}\" "
            + $"data-output=\"{Sealed(Cut(step.Output, longest))}\">"
            + "<input aria-label=\"Your answer\" placeholder=\"Your answer\" autocomplete=\"off\" "
            + $"value=\"{Escape(Cut(step.Step.Answer.Replace('\n', ' '), longest))}\">"
            + "<button>Check</button><button type=\"button\">Show</button></form>";
    }

    private static string Step(int number, ReplayedStep step, bool veiled, int longest)
    {
        string ending = step.Status != StepStatus.Differs ? "." : step.Step.Output is "" ? ", which is nothing." : ":";
        bool asks = step.HasValue;
        return $"<section class=\"step{(veiled && !asks ? " veiled" : "")}\" id=\"step-{number}\">"
            + Block("code", step.Step.Code, longest)
            + Block("input", step.Step.Input, longest)
            + (asks ? Question(step, longest) : Block("output", step.Output, longest))
            + (step.Trouble is null ? "" : $"<p class=\"bad\">This {step.Noun} {step.Trouble}{ending}</p>")
            + (step.Status == StepStatus.Differs ? Block("output bad", step.Step.Output, longest) : "")
            + "</section>\n";
    }
}
