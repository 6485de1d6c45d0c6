namespace VmSimRepl.Grading;

/// <summary>Makes the text that students get from the instructor's file.</summary>
internal static class StudentsCopy
{
    public static bool Keeps(LabStep step) => step is not { IsHidden: true, IsTest: true };

    /// <param name="outputsToDrop">The steps whose outputs are one variant's.</param>
    public static Lab Of(Lab lab, IEnumerable<LabStep> outputsToDrop)
    {
        List<BlockLines?> dropped =
        [
            .. lab.Steps.Where(step => !Keeps(step)).SelectMany(step => step.Blocks),
            .. lab.Steps.Select(step => step.SolutionLines),
            .. lab.Questions.Concat(outputsToDrop).Select(step => step.OutputLines),
            .. lab.Questions.SelectMany(step => new[] { step.AnswerLines, step.IsHidden ? step.InputLines : null }),
            .. UnusedFiles(lab),
        ];
        string[] lines = LabUpdater.Without(lab, dropped.OfType<BlockLines>());
        foreach (int at in lab.FrontMatter.Lines?.Numbers.Where(at => lines[at].TrimStart().StartsWith('#')) ?? [])
            lines[at] = "";
        foreach (LabStep question in lab.Questions)
        {
            BlockLines code = question.CodeLines;
            if (question.IsHidden)
            {
                Array.Fill(lines, "", code.First + 1, code.Last - code.First - 1);
                lines[code.First] += LabUpdater.Beside(lab, code, LabStep.WithheldCode + "\n");
            }
            BlockLines last = question.IsHidden ? code : question.InputLines ?? code;
            lines[last.Last] =
                lines[last.Last].TrimEnd() + "\n" + LabUpdater.Beside(lab, last, $"```{Fence.Answer}\n```\n");
        }

        string text = string.Concat(lines).Replace("\r\n", "\n").Replace('\r', '\n');
        return Parse(FrontMatter.Naming(Parse(Comments.OutOfMarkdown(text, lab.Path) + "\n"), student: null));

        Lab Parse(string markdown) => LabReader.Parse(new(markdown, TextFile.PlainUtf8, HasMark: false), lab.Path);
    }

    // A carried file that only a solution or a hidden step loads is as secret as that step.
    private static IEnumerable<BlockLines> UnusedFiles(Lab lab)
    {
        List<string> shown =
        [
            lab.Setup.MmuPath ?? "",
            .. lab.Steps.Where(step => !step.IsHidden).Select(step => step.Stub),
        ];
        List<(CarriedFile File, BlockLines Lines)> unused = [.. lab.Carried];
        for (int i = 0; i < shown.Count; i++)
        {
            var named = unused.FindAll(each =>
                shown[i].Contains(Path.GetFileName(each.File.Name), StringComparison.Ordinal)
            );
            shown.AddRange(named.Select(each => each.File.Text ?? ""));
            unused.RemoveAll(named.Contains);
        }
        return unused.Select(each => each.Lines);
    }
}
