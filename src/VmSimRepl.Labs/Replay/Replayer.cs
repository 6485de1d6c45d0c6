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
        int updated = Update ? steps.Count(IsOutdated) : 0;

        if (Update && fatal is null)
            WarnOfTestsThatVary(lab, steps);
        if (fatal is null && updated > 0)
            steps = Rewrite(lab, steps);
        if (HtmlPath is not null)
            OutputFile.Write(HtmlPath, TextFile.PlainUtf8.GetBytes(LabPage.Render(lab, steps)));

        Ink.Print($"{path}: {Summary(lab, steps, updated)}");
        bool passed = !steps.Exists(step => step.Failed) && lab.HasComparedSteps;
        return passed ? Verdict.Passed
            : fatal?.Status == StepStatus.TimedOut ? Verdict.TimedOut
            : Verdict.Failed;
    }

    // A step that varies gets an output to show, once. So does one with points, whose output is the task's test.
    private static bool IsOutdated(ReplayedStep step) =>
        step
            is { Status: StepStatus.OfVariant }
                or { Status: StepStatus.Differs, Step: { Points: null } or { OutputLines: null } }
                or { Status: StepStatus.Varies, Step.OutputLines: null, Output.Length: > 0 };

    private static List<ReplayedStep> Rewrite(Lab lab, List<ReplayedStep> steps)
    {
        LabUpdater.Rewrite(lab, steps.Where(IsOutdated).Select(step => (step.Step, step.Output)));

        // Named by the lines that they are on now.
        Lab updated = LabReader.Parse(LabReader.ReadText(lab.Path), lab.Path);
        foreach (var (step, moved) in steps.Zip(updated.Steps))
        {
            if (step is { Status: StepStatus.Differs, EndedInError: true } && IsOutdated(step))
                (step with { Step = moved }).Warn(updated, "this step now ends in an error");
        }
        return steps.ConvertAll(step =>
            step.Status != StepStatus.Varies && IsOutdated(step) ? step with { Status = StepStatus.Matches } : step
        );
    }

    // A lab has one output for a step with points, so any other variant would lose them.
    private void WarnOfTestsThatVary(Lab lab, List<ReplayedStep> steps)
    {
        static bool IsTest(ReplayedStep step) =>
            step is { Step: { Points: not null, Kind: not StepKind.Question }, Result.IsOfVariant: true };
        if (!steps.Exists(IsTest))
            return;
        using var slot = new WorkerSlot();
        Dictionary<LabStep, ReplayedStep> others = new StepRunner(lab, Timeout, slot).Run(
            $"{lab.Setup.Student} 2",
            tasks: []
        );
        foreach (
            ReplayedStep test in steps.Where(step =>
                IsTest(step) && others.GetValueOrDefault(step.Step)?.Output != step.Output
            )
        )
            test.Warn(
                lab,
                "this step has points, but prints something else for other students, who could not earn them"
            );
    }

    private List<ReplayedStep> Run(Lab lab)
    {
        using var worker = new WorkerProcess(grades: false);
        worker.Begin(ReplayOrder.Of(lab, lab.Steps, Timeout) with { Pictures = HtmlPath is not null });
        worker.AwaitStart(lab);

        List<ReplayedStep> steps = [];
        bool stopped = false;
        foreach (LabStep step in lab.Steps)
        {
            ReplayedStep replayed =
                stopped ? new(step, StepStatus.NotReached)
                : step.Kind != StepKind.Interrupted && worker.NextStep() is var (result, picture, _)
                    ? ReplayedStep.Judge(lab, step, result, picture)
                : new(step, StepStatus.Skipped);
            if (!Update || replayed.Status != StepStatus.Differs || !IsOutdated(replayed))
                replayed.Report(lab, Ink.Print);
            stopped |= replayed.IsFatal;
            steps.Add(replayed);
        }
        return steps;
    }

    private string Summary(Lab lab, List<ReplayedStep> steps, int updated)
    {
        int skipped = steps.Count(step => step.Status == StepStatus.Skipped),
            asked = steps.Count(step => step is { Status: StepStatus.Ran, Step.Kind: StepKind.Question }),
            varying =
                steps.Count(step => step.Status is StepStatus.Varies or StepStatus.OfVariant or StepStatus.Ran) - asked,
            compared = steps.Count - skipped - varying - asked,
            failed = steps.Count(step => step.Failed),
            answered = lab.Questions.Count(question => question.Answer.Length > 0);
        string Of(int count) => Spell.Count(count, "step") + (skipped > 0 ? $" ({skipped} skipped)" : "");
        string apart =
            (varying > 0 ? $", and {Spell.Grouped(varying)} run but not compared" : "")
            + (asked > 0 ? $"; {Spell.Count(lab.Questions.Count, "question")} ({answered} answered) not marked" : "");
        string changed = $"the output of {updated} of {Of(compared + varying)}";
        return steps.Exists(step => step.IsFatal)
                ? $"{Ink.Bad("FAILED")}, not finished{(Update ? " and not updated" : "")}"
            : !lab.HasComparedSteps
                ? $"{Ink.Bad("FAILED")}, no step was verified: "
                    + $"each is marked {(lab.IsAssignment ? "task, " : "")}skip, varies or interrupted"
            : failed > 0
                ? $"{Ink.Bad("FAILED")} at {failed} of {Of(compared)}{(updated > 0 ? $"; updated {changed}" : apart)}"
            : updated > 0 ? $"{Ink.Good("updated")} {changed}"
            : $"{Ink.Good("ok")}, {Of(compared)} verified{apart}";
    }
}
