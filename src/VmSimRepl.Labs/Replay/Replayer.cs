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
        if (HtmlPath is not null)
            InputFiles.Protect(HtmlPath);
        List<ReplayedStep> steps = Run(lab);
        ReplayedStep? fatal = steps.Find(step => step.IsFatal);
        int differing = steps.Count(IsOutdated);

        if (Update && fatal is null && differing > 0)
            steps = Rewrite(lab, steps);
        if (HtmlPath is not null)
            OutputFile.Write(HtmlPath, TextFile.PlainUtf8.GetBytes(LabPage.Render(lab, steps)));

        Ink.Print($"{path}: {Summary(steps, differing, fatal is not null)}");
        bool passed = fatal is null && (Update || differing == 0) && lab.HasComparedSteps;
        return passed ? Verdict.Passed
            : fatal?.Status == StepStatus.TimedOut ? Verdict.TimedOut
            : Verdict.Failed;
    }

    // An update gives a step that varies an output to show, once.
    private bool IsOutdated(ReplayedStep step) =>
        step.Status == StepStatus.Differs
        || (Update && step is { Status: StepStatus.Varies, Step.OutputLines: null, Output.Length: > 0 });

    private List<ReplayedStep> Rewrite(Lab lab, List<ReplayedStep> steps)
    {
        LabUpdater.Rewrite(lab, steps.Where(IsOutdated).Select(step => (step.Step, step.Output)));

        // Named by the lines that they are on now.
        Lab updated = LabReader.Parse(LabReader.ReadText(lab.Path), lab.Path);
        foreach (var (step, moved) in steps.Zip(updated.Steps))
        {
            if (step is { Status: StepStatus.Differs, EndedInError: true })
                (step with { Step = moved }).WarnOfError(updated, "this step now ends in an error");
        }
        return steps.ConvertAll(step =>
            step.Status == StepStatus.Differs ? step with { Status = StepStatus.Matches } : step
        );
    }

    private List<ReplayedStep> Run(Lab lab)
    {
        using var worker = new WorkerProcess(lab, Timeout, pictures: HtmlPath is not null);
        if (worker.Next().Result is { Outcome.Succeeded: false } start)
            throw new InputException($"{lab.Path}: its machine did not start.\n{start.Output.Text}".TrimEnd());

        List<ReplayedStep> steps = [];
        bool stopped = false;
        foreach (LabStep step in lab.Steps)
        {
            ReplayedStep replayed =
                stopped ? new(step, StepStatus.NotReached)
                : step.Kind != StepKind.Interrupted && worker.Next() is var (result, picture, _)
                    ? ReplayedStep.Judge(step, result, picture)
                : new(step, StepStatus.Skipped);
            if (!Update || replayed.Status != StepStatus.Differs)
                replayed.Report(lab, Ink.Print);
            stopped |= replayed.IsFatal;
            steps.Add(replayed);
        }
        return steps;
    }

    private string Summary(List<ReplayedStep> steps, int differing, bool stopped)
    {
        int skipped = steps.Count(step => step.Status == StepStatus.Skipped),
            varying = steps.Count(step => step.Status == StepStatus.Varies),
            compared = steps.Count - skipped - varying;
        string Of(int count) => Spell.Count(count, "step") + (skipped > 0 ? $" ({skipped} skipped)" : "");
        string apart = varying > 0 ? $", and {Spell.Grouped(varying)} run but not compared" : "";
        return stopped ? $"{Ink.Bad("FAILED")}, not finished{(Update ? " and not updated" : "")}"
            : compared == 0 ? $"{Ink.Bad("FAILED")}, no step was verified: each is marked skip, varies or interrupted"
            : differing == 0 ? $"{Ink.Good("ok")}, {Of(compared)} verified{apart}"
            : Update ? $"{Ink.Good("updated")} the output of {differing} of {Of(compared + varying)}"
            : $"{Ink.Bad("FAILED")} at {differing} of {Of(compared)}{apart}";
    }
}
