namespace VmSimRepl.Labs;

internal enum StepStatus
{
    Matches,
    Differs,
    Varies,
    Skipped,
    EndedProcess,
    TimedOut,
    NotReached,
}

/// <summary>A step of a lab beside what came of running it.</summary>
internal sealed record ReplayedStep(LabStep Step, StepStatus Status, StepResult? Result = null, Picture? Picture = null)
{
    public string Output => Result?.Output.Text ?? "";

    public bool EndedInError => Result is { Outcome.Succeeded: false };

    /// <summary>Whether no step after this one can run.</summary>
    public bool IsFatal => Status is StepStatus.EndedProcess or StepStatus.TimedOut;

    public static ReplayedStep Judge(LabStep step, StepResult result, Picture? picture = null) =>
        new(
            step,
            result.Outcome.WasCutShort ? StepStatus.TimedOut
                : result.Outcome.Ending == Ending.Exit ? StepStatus.EndedProcess
                : step.Kind == StepKind.Varies ? StepStatus.Varies
                : result.Printed(step.Output) ? StepStatus.Matches
                : StepStatus.Differs,
            result,
            picture
        );

    /// <summary>Warns of a step that proves less than it seems to, and shows what is wrong with a failed one.</summary>
    public void Report(Lab lab, Action<string> print)
    {
        if (Status == StepStatus.Skipped)
            Ink.PrintWarning(
                $"{lab.Locate(Step)}: skipped a step that was interrupted when it "
                    + "was recorded. Steps that rely on it may differ."
            );
        if (Status == StepStatus.Varies && EndedInError)
            WarnOfError(lab, "this step's output is not compared, but it ends in an error");
        string? trouble = Status switch
        {
            StepStatus.Differs => "the output differs (- in the file, + in the replay)",
            StepStatus.EndedProcess => "this step ended the process, so the rest did not run",
            StepStatus.TimedOut =>
                "this step was still running at the time limit (see --timeout), so the rest did not run",
            _ => null,
        };
        if (trouble is null)
            return;

        print($"{Ink.Strong(lab.Locate(Step))}: {trouble}");
        print(Ink.Faint($"  sim> {LabStep.Headline(Step.Code)}"));
        foreach (string line in Status == StepStatus.Differs ? OutputDiff.Of(Step.Output, Output) : [])
            print("  " + line);
    }

    public void WarnOfError(Lab lab, string warning) =>
        Ink.PrintWarning($"{lab.Locate(Step)}: {warning}\n{Ink.Faint($"  sim> {LabStep.Headline(Step.Code)}")}");
}
