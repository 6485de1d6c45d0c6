namespace VmSimRepl.Labs;

internal enum StepStatus
{
    Matches,
    Differs,
    Skipped,
    EndedProcess,
    TimedOut,
    NotReached,
}

/// <summary>A step of a lab beside what came of running it.</summary>
internal sealed record ReplayedStep(LabStep Step, StepStatus Status, string Output = "", Picture? Picture = null)
{
    /// <summary>Whether no step after this one can run.</summary>
    public bool IsFatal => Status is StepStatus.EndedProcess or StepStatus.TimedOut;

    public static ReplayedStep Judge(LabStep step, StepReport report) =>
        new(
            step,
            report.Outcome.WasCutShort ? StepStatus.TimedOut
                : report.Outcome.Ending == Ending.Exit ? StepStatus.EndedProcess
                : OutputComparison.Matches(step.Output, report.Output, report.Outcome.Ending) ? StepStatus.Matches
                : StepStatus.Differs,
            report.Output,
            report.Picture
        );

    /// <summary>Warns of a skipped step, and shows what is wrong with a failed one.</summary>
    public void Report(Lab lab, Action<string> print)
    {
        if (Status == StepStatus.Skipped)
            Ink.PrintWarning(
                $"{lab.Locate(Step)}: skipped a step that was interrupted when it "
                    + "was recorded. Steps that rely on it may differ."
            );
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

        string[] code = PlainText.Of(Step.Code).Split('\n');
        print($"{Ink.Strong(lab.Locate(Step))}: {trouble}");
        print(Ink.Faint($"  sim> {code[0]}{(code.Length > 1 ? " ..." : "")}"));
        foreach (string line in Status == StepStatus.Differs ? OutputComparison.Diff(Step.Output, Output) : [])
            print("  " + line);
    }
}
