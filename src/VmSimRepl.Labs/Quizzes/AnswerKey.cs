namespace VmSimRepl.Labs;

/// <summary>One student's numbers and right answers, as <c>replay --student</c> prints them.</summary>
internal static class AnswerKey
{
    /// <param name="steps">The lab's steps, run with the student's variant.</param>
    public static IEnumerable<string> Lines(Lab lab, IEnumerable<ReplayedStep> steps)
    {
        var names = lab.Items.ToDictionary(item => item.Step, item => item.Name);
        yield return Ink.Strong($"The key for {PlainText.Of(lab.Setup.Student ?? "")}");
        foreach (ReplayedStep step in steps)
        {
            bool showsNumbers = step is { Step.Points: null, Result.IsOfVariant: true, Output.Length: > 0 };
            if (!step.HasValue && !showsNumbers)
                continue;
            yield return Ink.Faint($"sim> {LabStep.Headline(step.Step.Code)}");
            yield return step.HasValue
                ? $"{Ink.Good($"answer {PlainText.Of(names[step.Step])}")}: {step.Result?.Value}"
                : step.Output;
        }
    }
}
