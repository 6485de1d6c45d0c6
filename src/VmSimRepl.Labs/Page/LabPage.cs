using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace VmSimRepl.Labs;

/// <summary>A replayed lab as one self-contained page.</summary>
internal static class LabPage
{
    private const int BudgetBytes = 4_800_000;
    private const int ShortestCut = 80;

    public static string Escape(string text) => WebUtility.HtmlEncode(text);

    /// <summary>Cuts the longest code and outputs shorter and shorter until the page is within its budget.</summary>
    public static string Render(Lab lab, IReadOnlyList<ReplayedStep> steps)
    {
        string data = Data(steps);
        for (int longest = 2 * StepOutput.MaxCharacters; ; longest /= 2)
        {
            bool last = longest / 2 < ShortestCut;
            if (!last && steps.Sum(step => (long)Math.Min(step.Output.Length, longest)) > BudgetBytes)
                continue;
            string page = Page(lab, steps, data, longest);
            if (last || Encoding.UTF8.GetByteCount(page) <= BudgetBytes)
                return page;
        }
    }

    // The serializer escapes < and >, so nothing in the data can end its script element. Null means "as before".
    private static string Data(IReadOnlyList<ReplayedStep> steps)
    {
        string[] pictures =
        [
            .. steps.Select(step => JsonSerializer.Serialize(step.Picture, JsonSerializerOptions.Web)),
        ];
        string names = JsonSerializer.Serialize(default(VmSimStats).Named().Select(counter => counter.Name));
        return $"{{\"counters\":{names},\"pictures\":[{string.Join(',', pictures.Select((picture, i) => i > 0 && picture == pictures[i - 1] ? "null" : picture))}]}}";
    }

    private static string Page(Lab lab, IReadOnlyList<ReplayedStep> steps, string data, int longest)
    {
        Dictionary<int, string> blocks = [];
        foreach (var (index, step) in steps.Index())
        {
            blocks[step.Step.CodeLines.First] = Step(index + 1, step, longest);
            foreach (BlockLines part in step.Step.Blocks.Skip(1))
                blocks[part.First] = "";
        }
        foreach (var (file, lines) in lab.Carried)
        {
            string caption =
                $"<code>{Escape(file.Name)}</code>{(file.Text is null ? " did not exist" : ", as it was")}";
            blocks[lines.First] =
                $"<details><summary>{caption}</summary>{Block("", file.Text ?? "", longest)}</details>\n";
        }

        string script = Bundled.Resource(typeof(LabPage), "page.js"),
            name = Escape(Path.GetFileName(lab.Path));
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{Convert.ToBase64String(
                SHA256.HashData(Encoding.UTF8.GetBytes(script))
            )}'">
            <title>{name}</title>
            <style>{Bundled.Resource(typeof(LabPage), "page.css")}</style>
            </head>
            <body>
            <main>
            {Verdict(name, steps)}
            {ProseHtml.Render(lab.Document, blocks)}
            </main>
            <aside id="machine" aria-label="The machine after the selected step" hidden>
            <nav><button id="previous" aria-label="Previous step">&larr;</button><span id="position" aria-live="polite"></span><button id="next" aria-label="Next step">&rarr;</button></nav>
            <div id="picture"></div>
            </aside>
            <script type="application/json" id="data">{data}</script>
            <script>{script}</script>
            </body>
            </html>

            """;
    }

    private static string Verdict(string name, IReadOnlyList<ReplayedStep> steps)
    {
        int verified = steps.Count(step => step.Status == StepStatus.Matches),
            varying = steps.Count(step => step.Status == StepStatus.Varies);
        bool passed = verified > 0 && verified + varying == steps.Count;
        return $"<p class=\"verdict {(passed ? "good" : "bad")}\">{name}: a replay "
            + $"gave the recorded output in {Spell.Grouped(verified)} of {Spell.Count(steps.Count - varying, "step")}"
            + $"{(varying > 0 ? $", and ran {Spell.Grouped(varying)} whose output varies" : "")}.</p>";
    }

    // A parser drops the first newline after <pre>, so one is given for it to drop.
    private static string Block(string kind, string text, int longest)
    {
        if (text.Length > longest)
            text = $"{text[..longest]}\n[{Spell.Count(text.Length - longest, "more character")} left off this page]";
        return text.Length == 0 ? "" : $"<pre class=\"{kind}\">\n{Escape(text)}</pre>";
    }

    private static string Step(int number, ReplayedStep step, int longest)
    {
        string? trouble = step.Status switch
        {
            StepStatus.Differs => "The replay printed the above, but the lab file says"
                + (step.Step.Output.Length == 0 ? " that it prints nothing." : ":"),
            StepStatus.Skipped => "Skipped: it was interrupted when it was recorded.",
            StepStatus.EndedProcess => "This step ended the process.",
            StepStatus.TimedOut => "This step ran over the time limit.",
            StepStatus.NotReached => "The replay did not get this far.",
            _ => null,
        };
        return $"<section class=\"step\" id=\"step-{number}\">"
            + Block("code", step.Step.Code, longest)
            + Block("input", step.Step.Input, longest)
            + Block("output", step.Output, longest)
            + (trouble is null ? "" : $"<p class=\"bad\">{trouble}</p>")
            + (step.Status == StepStatus.Differs ? Block("output bad", step.Step.Output, longest) : "")
            + "</section>\n";
    }
}
