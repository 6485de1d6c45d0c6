namespace VmSimRepl.Labs;

internal enum StepStatus
{
    Matches,
    Differs,
    Varies,

    /// <summary>It printed this student's numbers, and the lab has another's or none.</summary>
    OfVariant,

    /// <summary>A question, or a task with no output to match, that ran without an error.</summary>
    Ran,

    /// <summary>Such a one that did not.</summary>
    Broken,
    Skipped,
    EndedProcess,
    TimedOut,
    NotReached,
}

/// <summary>A step of a lab beside what came of running it.</summary>
internal sealed record ReplayedStep(LabStep Step, StepStatus Status, StepResult? Result = null, Picture? Picture = null)
{
    private const int MostErrorLines = 40;

    public string Output => Result?.Output.Text ?? "";

    public bool EndedInError => Result is { Outcome.Succeeded: false };

    /// <summary>Whether no step after this one can run.</summary>
    public bool IsFatal => Status is StepStatus.EndedProcess or StepStatus.TimedOut;

    /// <summary>Why a question has no value to judge an answer by; null if it has.</summary>
    public string? Unanswerable => Result is null ? "was not reached" : FlawOf(Result);

    public bool Failed => IsFatal || Status is StepStatus.Differs or StepStatus.Broken;

    public static ReplayedStep Judge(Lab lab, LabStep step, StepResult result, Picture? picture = null) =>
        new(step, StatusOf(lab, step, result), result, picture);

    /// <summary>Warns of a step that proves less than it seems to, and shows what is wrong with a failed one.</summary>
    public void Report(Lab lab, Action<string> print)
    {
        if (Status == StepStatus.Skipped)
            Ink.PrintWarning(
                $"{lab.Locate(Step)}: skipped a step that was interrupted when it "
                    + "was recorded. Steps that rely on it may differ."
            );
        if (Status == StepStatus.Varies && EndedInError)
            Warn(lab, "this step's output is not compared, but it ends in an error");
        string? trouble = Status switch
        {
            StepStatus.Differs => "the output differs (- in the file, + in the replay)",
            StepStatus.Broken when Step.Kind == StepKind.Question =>
                $"this question {Unanswerable}. To see its output, run it without its mark",
            StepStatus.Broken => "this task ends in an error",
            StepStatus.EndedProcess => "this step ended the process, so the rest did not run",
            StepStatus.TimedOut =>
                "this step was still running at the time limit (see --timeout), so the rest did not run",
            _ => null,
        };
        if (trouble is null)
            return;

        print($"{Ink.Strong(lab.Locate(Step))}: {trouble}");
        print(Ink.Faint($"  sim> {LabStep.Headline(Step.Code)}"));
        foreach (string line in Evidence())
            print("  " + line);
    }

    /// <summary>What shows that it failed, short of giving a question away.</summary>
    public IEnumerable<string> Evidence() =>
        Status == StepStatus.Differs ? OutputDiff.Of(Step.Output, Output)
        : Status == StepStatus.Broken && Step.Kind == StepKind.Task ? Output.Split('\n').TakeLast(MostErrorLines)
        : [];

    public void Warn(Lab lab, string warning) =>
        Ink.PrintWarning($"{lab.Locate(Step)}: {warning}\n{Ink.Faint($"  sim> {LabStep.Headline(Step.Code)}")}");

    private static string? FlawOf(StepResult question) =>
        !question.Outcome.Succeeded ? "ends in an error"
        : question.Value.Length == 0 ? "has no value (leave off its last semicolon)"
        : Answers.IsCut(question.Value) ? "has a value too long to be shown whole"
        : null;

    private static StepStatus StatusOf(Lab lab, LabStep step, StepResult result)
    {
        if (result.Outcome.WasCutShort || result.Outcome.Ending == Ending.Exit)
            return result.Outcome.WasCutShort ? StepStatus.TimedOut : StepStatus.EndedProcess;
        if (step.Kind == StepKind.Question)
            return FlawOf(result) is null ? StepStatus.Ran : StepStatus.Broken;
        if (step is { Kind: StepKind.Task, Points: null, OutputLines: null })
            return result.Outcome.Succeeded ? StepStatus.Ran : StepStatus.Broken;
        if (step.Kind == StepKind.Varies || result.Printed(step.Output))
            return step.Kind == StepKind.Varies ? StepStatus.Varies : StepStatus.Matches;

        // One assignment serves all variants. A recording has only its own, so each of its outputs must hold.
        bool mayBeAnothers = lab.IsAssignment && (lab.Setup.Student is not null || step.OutputLines is null);
        return mayBeAnothers && step.Points is null && result is { IsOfVariant: true, Outcome.Succeeded: true }
            ? StepStatus.OfVariant
            : StepStatus.Differs;
    }
}
