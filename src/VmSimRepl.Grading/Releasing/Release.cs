using Markdig.Syntax;

namespace VmSimRepl.Grading;

/// <summary>
/// vmsim release: makes the students' copy, and proves by running both files that it prints the same.
/// </summary>
internal sealed class Release(Lab lab, TimeSpan timeout) : IDisposable
{
    private readonly WorkerSlot _slot = new();

    /// <exception cref="InputException">The copy would give something away, or would print something else.</exception>
    public string Text()
    {
        RequireClearMarks();
        var assignment = new Assignment(lab, timeout);
        Dictionary<LabStep, ReplayedStep> key = RunKey(assignment, "first student");
        List<LabStep> varying = [.. lab.Steps.Where(step => key.GetValueOrDefault(step)?.Result?.IsOfVariant == true)];
        Lab copy = StudentsCopy.Of(lab, varying.Where(step => step.Points is null));

        Compare(copy.For("first student"), key);
        if (varying.Count > 0)
            Compare(copy.For("second student"), RunKey(assignment, "second student"));
        assignment.WarnOfFreePoints(_slot);
        return copy.File.Text;
    }

    public void Dispose() => _slot.Dispose();

    private InputException Refusal(LabStep step, string reason) => new($"{lab.Locate(step)}: {reason}");

    private void RequireClearMarks()
    {
        HashSet<int?> secret =
        [
            .. lab.Steps.Select(step => step.IsHidden ? step.CodeLines.First : step.SolutionLines?.First),
        ];
        MarkdownDocument document = LabReader.ParseMarkdown(lab.Markdown, LabReader.Pipeline, lab.Path);
        foreach (FencedCodeBlock block in document.Descendants<FencedCodeBlock>())
        {
            if (Fence.Of(block).LooksSecret && !secret.Contains(block.Line))
                throw new InputException(
                    $"{lab.Path}:{block.Line + 1}: students would see this '{Fence.Of(block)}' block. A solution "
                        + "follows its task, as ```csharp solution. Only a question or a test can be hidden."
                );
        }
        if (lab.Questions.Find(question => question is { IsHidden: true, Id: null }) is { } nameless)
            throw Refusal(nameless, "a hidden question needs an id.");
    }

    /// <summary>Runs the instructor's file, in which only a task with no solution, and its tests, may fail.</summary>
    private Dictionary<LabStep, ReplayedStep> RunKey(Assignment assignment, string student)
    {
        var ran = new StepRunner(lab.For(student), timeout).Run(student, lab.Steps, step => step.Code, _slot);
        static bool IsUnsolved(LabStep step) => step is { Kind: StepKind.Task, SolutionLines: null };
        bool MayFail(ReplayedStep step) =>
            IsUnsolved(step.Step)
            || assignment.Tests.GetValueOrDefault(step.Step)?.Exists(IsUnsolved) == true
            || step is { Step: { Points: null, Kind: StepKind.Compared }, Result.IsOfVariant: true, IsFatal: false };
        if (
            lab.Steps.Select(ran.GetValueOrDefault).FirstOrDefault(step => step?.Failed == true && !MayFail(step))
            is not { } failed
        )
            return ran;
        failed.Report(lab, Ink.PrintToErrors);
        throw Refusal(
            failed.Step,
            $"this {failed.Noun} {failed.Trouble}, so there is no students' copy. "
                + "vmsim replay --update writes the outputs. A test must print the same for every student."
        );
    }

    private void Compare(Lab copy, Dictionary<LabStep, ReplayedStep> key)
    {
        string? student = copy.Setup.Student;
        var inCopy = lab.Steps.Where(StudentsCopy.Keeps).Zip(copy.Steps).ToDictionary();
        LabStep? FirstToDiffer(Func<LabStep, ReplayedStep?> ran, Predicate<LabStep> isCompared) =>
            lab.Steps.FirstOrDefault(step =>
                step is { IsHidden: false, Kind: not (StepKind.Varies or StepKind.Interrupted) }
                && isCompared(step)
                && ran(step)?.Result?.Printed(key.GetValueOrDefault(step)?.Output ?? "") != true
            );

        // The first run lacks only the hidden steps. The second is the copy itself, whose stubs fail their tests.
        var solved = new StepRunner(lab, timeout).Run(
            student,
            lab.Steps,
            step => step.IsHidden ? "" : step.Code,
            _slot
        );
        var given = new StepRunner(copy, timeout).Run(student, copy.Steps, step => step.Code, _slot);
        const string Differs = "this step would print something else in the students' copy";
        if (FirstToDiffer(solved.GetValueOrDefault, _ => true) is { } shifted)
            throw Refusal(
                shifted,
                $"{Differs}. If it relies on a hidden step above it, move that one below. "
                    + "If its output changes from run to run, mark it varies."
            );
        static bool IsFixed(LabStep step) => !step.IsTest && step.Kind != StepKind.Task;
        if (FirstToDiffer(step => given.GetValueOrDefault(inCopy[step]), IsFixed) is { } dependent)
            throw Refusal(
                dependent,
                $"{Differs}, because it relies on a solution. Move it above the task, or make it a test with points=0."
            );
    }
}
