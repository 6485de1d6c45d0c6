namespace VmSimRepl.Labs;

/// <summary>A step that can be run again: one from a lab file, a session's journal or a worker's order.</summary>
internal interface IStep
{
    string Code { get; }

    /// <summary>The lines that the step reads from the console.</summary>
    string Input { get; }

    StepKind Kind { get; }
}

/// <summary>The one loop that runs steps again, for replay, --step, --resume, quiz, grade and :undo.</summary>
internal static class StepLoop
{
    /// <summary>
    /// Runs steps in order. A step that was interrupted when it was recorded is skipped, and has a null result. The
    /// loop ends after a step that is stopped or exits.
    /// </summary>
    public static IEnumerable<(T Step, StepResult? Result)> Run<T>(IEnumerable<T> steps, Func<T, StepResult> run)
        where T : IStep
    {
        foreach (T step in steps)
        {
            StepResult? result = step.Kind == StepKind.Interrupted ? null : run(step);
            yield return (step, result);
            if (result is { IsFatal: true })
                yield break;
        }
    }

    /// <summary>Runs steps of a lab, and compares each result with what the lab says.</summary>
    public static IEnumerable<ReplayedStep> Judge(Lab lab, IEnumerable<LabStep> steps, Func<LabStep, StepResult> run) =>
        Run(steps, run).Select(ran => ReplayedStep.Judge(lab, ran.Step, ran.Result));
}
