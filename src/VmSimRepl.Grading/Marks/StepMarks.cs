namespace VmSimRepl.Grading;

/// <summary>Turns steps that have run into marks.</summary>
internal static class StepMarks
{
    /// <summary>A point for each step of a recording that verifies.</summary>
    public static Marking OfRecording(Lab recording, TimeSpan timeout, WorkerSlot slot)
    {
        var ran = new StepRunner(recording, timeout).Run(
            recording.Setup.Student,
            recording.Steps,
            step => step.Code,
            slot
        );
        return Summing(
            [
                .. from each in recording.Steps.Index()
                let step = ran.GetValueOrDefault(each.Item)
                where each.Item.Kind is StepKind.Compared or StepKind.Task
                where step?.Status is not (StepStatus.Ran or StepStatus.OfVariant)
                let verified = step?.Status == StepStatus.Matches
                select new Mark(
                    $"{each.Index + 1}",
                    LabStep.Headline(each.Item.Code),
                    verified ? 1 : 0,
                    Max: 1,
                    verified ? "" : Trouble(step)
                ),
            ],
            ran.Values
        );
    }

    /// <summary>Puts marks together, with a status that says whether any step timed out or crashed.</summary>
    public static Marking Summing(Mark[] marks, ICollection<ReplayedStep> ran) =>
        new(marks)
        {
            Status =
                ran.Any(step => step.Status == StepStatus.TimedOut) ? HandInStatus.Timeout
                : ran.Any(step => step.Status == StepStatus.EndedProcess) ? HandInStatus.Crashed
                : HandInStatus.Graded,
        };

    /// <summary>Why a step earned nothing.</summary>
    public static string Trouble(ReplayedStep? step) =>
        PlainText.Of(
            step?.Status switch
            {
                null => "It was not reached, after too many failures.",
                StepStatus.Differs => "The output differs (- expected, + printed):",
                _ => $"It {step.Trouble}{(step.IsFatal ? "." : ":")}",
            } + string.Concat(step?.Evidence().Select(line => "\n" + line) ?? [])
        );
}
