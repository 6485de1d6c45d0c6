namespace VmSimRepl.Labs;

internal enum Verdict
{
    Passed,
    Failed,
    TimedOut,
}

/// <summary>Verifies a lab on a fresh machine in a process of its own, and updates it or writes its page.</summary>
/// <param name="Update">Whether to rewrite the outputs that differ.</param>
/// <param name="HtmlPath">Where to write the page, if one is wanted.</param>
/// <param name="Timeout">How long each step may run.</param>
internal sealed record Replayer(bool Update, string? HtmlPath, TimeSpan Timeout)
{
    public static TimeSpan DefaultTimeout => TimeSpan.FromSeconds(60);

    public Verdict Replay(string path)
    {
        Lab lab = LabReader.Read(path).RequireSteps();
        UserFiles.RequireDistinct("--html", HtmlPath, path);
        List<ReplayedStep> steps = Run(lab);
        List<ReplayedStep> differing = steps.FindAll(step => step.Status == StepStatus.Differs);
        ReplayedStep? fatal = steps.Find(step => step.IsFatal);

        if (Update && fatal is null && differing.Count > 0)
        {
            LabUpdater.Rewrite(lab, differing.Select(step => (step.Step, step.Output)));
            steps = steps.ConvertAll(step =>
                step.Status == StepStatus.Differs ? step with { Status = StepStatus.Matches } : step
            );
        }
        if (HtmlPath is not null)
            UserFiles.Replace(HtmlPath, TextFile.PlainUtf8.GetBytes(LabPage.Render(lab, steps)));

        Ink.Print($"{path}: {Summary(steps, differing.Count, fatal is not null)}");
        return fatal?.Status == StepStatus.TimedOut ? Verdict.TimedOut
            : fatal is not null || (differing.Count > 0 && !Update) ? Verdict.Failed
            : Verdict.Passed;
    }

    private List<ReplayedStep> Run(Lab lab)
    {
        using var worker = new WorkerProcess(lab, Timeout, pictures: HtmlPath is not null);
        if (worker.Next() is { Outcome.Succeeded: false } start)
            throw new InputException($"{lab.Path}: its machine did not start.\n{start.Output}".TrimEnd());

        List<ReplayedStep> steps = [];
        bool stopped = false;
        foreach (LabStep step in lab.Steps)
        {
            ReplayedStep replayed =
                stopped ? new(step, StepStatus.NotReached)
                : step.Interrupted ? new(step, StepStatus.Skipped)
                : ReplayedStep.Judge(step, worker.Next());
            if (!Update || replayed.Status != StepStatus.Differs)
                replayed.Report(lab, Ink.Print);
            stopped |= replayed.IsFatal;
            steps.Add(replayed);
        }
        return steps;
    }

    private string Summary(List<ReplayedStep> steps, int differing, bool stopped)
    {
        int skipped = steps.Count(step => step.Status == StepStatus.Skipped);
        string all = Spell.Count(steps.Count - skipped, "step") + (skipped > 0 ? $" ({skipped} skipped)" : "");
        return stopped ? $"{Ink.Bad("FAILED")}, not finished{(Update ? " and not updated" : "")}"
            : differing == 0 ? $"{Ink.Good("ok")}, {all} verified"
            : Update ? $"{Ink.Good("updated")} the output of {differing} of {all}"
            : $"{Ink.Bad("FAILED")} at {differing} of {all}";
    }
}
