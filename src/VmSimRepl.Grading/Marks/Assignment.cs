namespace VmSimRepl.Grading;

/// <summary>
/// Marks copies of an assignment. From each it takes the name, the answers and the tasks, and nothing else.
/// </summary>
internal sealed class Assignment
{
    private const int LongestQuote = 200;

    private readonly StepRunner _runner;
    private readonly StepMatcher _matcher;
    private readonly List<(LabStep Step, string Name)> _items;

    public Assignment(Lab lab, TimeSpan timeout)
    {
        (Lab, _runner, _matcher) = (lab, new StepRunner(lab, timeout), new StepMatcher(lab));
        _items =
        [
            .. lab.Steps.Where(step => step.Points is not null).Select((step, i) => (step, step.Id ?? $"{i + 1}")),
        ];
        if (_items.Count == 0)
            throw new InputException($"{lab.Path} has nothing to mark. Give a step the mark question, or points=N.");

        HashSet<string> columns = new(Gradebook.Headings, StringComparer.OrdinalIgnoreCase);
        foreach (var (step, name) in _items)
        {
            string place = lab.Locate(step);
            if (!columns.Add(name))
                throw new InputException($"{place}: the gradebook has a column '{name}' already. Give another id.");
            if (step is { IsTest: true, OutputLines: null })
                Ink.PrintWarning(
                    $"{place}: this step has no output block, so it earns its points by printing nothing."
                );
        }
    }

    public Lab Lab { get; }

    /// <summary>Every item, with no points earned.</summary>
    public Mark[] Blank => [.. _items.Select(item => MarkOf(item, earned: false, "Not marked."))];

    /// <summary>Works out the right answers, by running the assignment's own code for each student's variant.</summary>
    /// <returns>The steps up to the last question, by <see cref="VariantGenerator.KeyOf"/>.</returns>
    public Dictionary<string, List<ReplayedStep>> Solve(IEnumerable<Lab> copies, WorkerSlot slot)
    {
        string[] variants = [.. copies.Select(copy => VariantGenerator.KeyOf(copy.Setup.Student)).Distinct()];
        List<List<ReplayedStep>> runs = _runner.RunQuestions(variants, slot);

        // An error here may be intended, but it may also mean that the scratch folder lacks a file.
        foreach (ReplayedStep step in runs.SelectMany(run => run).Where(IsDoubtful).DistinctBy(step => step.Step))
            step.Warn(
                Lab,
                $"this step ends in an error, which may change the right answers: {LabStep.Headline(step.Output)}"
            );
        return runs.Count > 0 && runs.TrueForAll(run => FlawIn(run) is not null)
            ? throw new InputException(FlawIn(runs[0]) ?? "")
            : variants.Zip(runs).ToDictionary();
    }

    /// <param name="solved">What <see cref="Solve"/> gave for its variant.</param>
    /// <param name="slot">The worker that runs the student's tasks, if the assignment has tests.</param>
    public Marking Mark(Lab copy, List<ReplayedStep> solved, WorkerSlot slot)
    {
        if (FlawIn(solved) is { } flaw)
            return Marking.Refused(HandInStatus.Unmarked, flaw);

        Dictionary<LabStep, string> tasks = new StudentTasks(_matcher).In(copy);
        Dictionary<LabStep, ReplayedStep> tested = _items.Exists(item => item.Step.IsTest)
            ? _runner.Run(copy.Setup.Student, tasks, slot)
            : [];
        Dictionary<LabStep, LabStep> answers = _matcher.Find(copy, StepKind.Question);
        int lacking =
            Lab.Steps.Count(step => step.Kind is StepKind.Question or StepKind.Task) - answers.Count - tasks.Count;
        bool varies = solved.Concat(tested.Values).Any(step => step.Result?.IsOfVariant == true);
        return StepMarks.Summing(
            [
                .. _items.Select(item =>
                    item.Step.Kind == StepKind.Question
                        ? MarkAnswer(item, answers.GetValueOrDefault(item.Step), solved)
                        : MarkTest(item, tasks, tested)
                ),
            ],
            tested.Values
        ) with
        {
            Notes = lacking > 0 ? [$"It lacks {lacking} of the questions and tasks."] : [],
            Variant = varies ? copy.Setup.Student ?? "" : null,
        };
    }

    private static bool IsDoubtful(ReplayedStep step) =>
        step is { Step: { Points: null, Kind: not StepKind.Task }, EndedInError: true, Status: not StepStatus.Matches };

    private static Mark MarkOf((LabStep Step, string Name) item, bool earned, string remark) =>
        new(
            item.Name,
            LabStep.Headline(item.Step.Code),
            earned ? item.Step.Points ?? 0 : 0,
            item.Step.Points ?? 0,
            earned ? "" : remark
        );

    private static Mark MarkAnswer((LabStep Step, string Name) item, LabStep? theirs, List<ReplayedStep> solved)
    {
        string value = solved.Find(step => step.Step == item.Step)?.Result?.Value ?? "",
            answer = theirs?.Answer ?? "";
        bool right = Answers.IsRight(answer, value);
        string remark =
            theirs is null ? "The hand-in lacks this question."
            : answer.Length == 0 ? "No answer."
            : $"The answer is wrong: {PlainText.Of(answer[..Math.Min(answer.Length, LongestQuote)])}";
        return MarkOf(item, right, remark) with { Solution = right ? null : value };
    }

    // If the task above a test failed, its error comes first, because it explains more than the test's does.
    private Mark MarkTest(
        (LabStep Step, string Name) item,
        Dictionary<LabStep, string> tasks,
        Dictionary<LabStep, ReplayedStep> tested
    )
    {
        ReplayedStep? test = tested.GetValueOrDefault(item.Step);
        LabStep? task = Lab
            .Steps.TakeWhile(step => step != item.Step)
            .LastOrDefault(step => step.Kind == StepKind.Task);
        string cause =
            task is null ? ""
            : !tasks.ContainsKey(task) ? "The hand-in lacks the task above it, so the assignment's own code ran.\n"
            : tested.GetValueOrDefault(task) is { Failed: true } broken
                ? $"The task above it failed, so the assignment's own code may have run. {StepMarks.Trouble(broken)}\n"
            : "";
        return MarkOf(item, test?.Status == StepStatus.Matches, cause + StepMarks.Trouble(test));
    }

    private string? FlawIn(List<ReplayedStep> run) =>
        run.Find(step => step.IsFatal || step is { Step.Kind: StepKind.Question, Failed: true }) is { } failed
            ? $"{Lab.Locate(failed.Step)}: the assignment's own step "
                + $"{(failed.IsFatal ? "hangs or ends the process" : failed.Trouble)}. {failed.Output}".TrimEnd()
            : null;
}
