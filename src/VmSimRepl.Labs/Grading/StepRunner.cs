namespace VmSimRepl.Labs;

/// <summary>Runs a lab's steps for a grade, in child processes and scratch folders.</summary>
/// <param name="lab">The lab.</param>
/// <param name="timeout">How long each step may run.</param>
/// <param name="slot">Has the worker.</param>
internal sealed class StepRunner(Lab lab, TimeSpan timeout, WorkerSlot slot)
{
    // Each costs a new start, and perhaps the time limit.
    private const int MostFailures = 20;

    // Each has its own copy of the lab's files.
    private const int MostSeats = 32;

    /// <summary>
    /// Runs every step. After one that hangs or ends the process, it starts again without that one. A task of the
    /// student's that does so, or does not compile, gives way to the assignment's.
    /// </summary>
    /// <param name="student">Decides the variant.</param>
    /// <param name="tasks">The student's code for the lab's tasks.</param>
    public Dictionary<LabStep, ReplayedStep> Run(string? student, Dictionary<LabStep, string> tasks)
    {
        Dictionary<LabStep, string> code = lab.Steps.ToDictionary(
            step => step,
            step => tasks.GetValueOrDefault(step, step.Code)
        );
        bool IsStudents(LabStep step) => code[step] != step.Code && code[step] != "";
        bool Fails(ReplayedStep ran) =>
            ran.IsFatal || (ran.Result?.Outcome.Ending == Ending.CompileError && IsStudents(ran.Step));

        Dictionary<LabStep, ReplayedStep> failed = [];
        for (int failures = 0; ; failures++)
        {
            List<ReplayedStep> ran = RunOnce(code, student, Fails);
            if (ran is not [.., var last] || !Fails(last) || last.Step == lab.Steps[^1] || failures == MostFailures)
                return failed.Values.Concat(ran).DistinctBy(each => each.Step).ToDictionary(each => each.Step);
            failed.TryAdd(last.Step, last);
            code[last.Step] = IsStudents(last.Step) ? last.Step.Code : "";
        }
    }

    /// <summary>
    /// Runs the lab's own steps up to its last question, for each student in turn, compiling them only once.
    /// </summary>
    /// <returns>For each student, the steps that ran.</returns>
    public List<List<ReplayedStep>> RunFor(string?[] students)
    {
        List<LabStep> steps =
        [
            .. lab
                .Steps.Reverse()
                .SkipWhile(step => step.Kind != StepKind.Question)
                .Reverse()
                .Where(step => step.Kind != StepKind.Interrupted),
        ];
        List<List<ReplayedStep>> runs = [];
        while (runs.Count < students.Length)
        {
            int end = Math.Min(students.Length, runs.Count + MostSeats);
            List<ScratchCopy> copies = [.. students[runs.Count..end].Select(_ => new ScratchCopy(lab))];
            using var removal = new ExitDuty(() => copies.ForEach(copy => copy.Dispose()));
            ReplayOrder order = copies[0].Seated(ReplayOrder.Of(lab, steps, timeout), student: null) with
            {
                Seats = [.. students.Skip(runs.Count).Zip(copies, (student, copy) => new Seat(student, copy.Folder))],
            };
            slot.Use(
                worker =>
                {
                    worker.Begin(order);
                    do runs.Add(Follow(worker, steps, step => step.IsFatal));
                    while (runs.Count < end && runs[^1] is not [.., { IsFatal: true }]);
                    return runs[^1];
                },
                tookAll: last => last is not [.., { IsFatal: true }]
            );
        }
        return runs;
    }

    private List<ReplayedStep> RunOnce(
        Dictionary<LabStep, string> code,
        string? student,
        Predicate<ReplayedStep> isLast
    )
    {
        using var copy = new ScratchCopy(lab);
        ReplayOrder order = ReplayOrder.Of(lab, lab.Steps.Select(step => step with { Code = code[step] }), timeout);
        return slot.Use(
            worker =>
            {
                worker.Begin(copy.Seated(order, student));
                return Follow(worker, lab.Steps.Where(step => step.Kind != StepKind.Interrupted), isLast);
            },
            tookAll: ran => ran is not [.., var last] || !isLast(last)
        );
    }

    private List<ReplayedStep> Follow(WorkerProcess worker, IEnumerable<LabStep> steps, Predicate<ReplayedStep> isLast)
    {
        worker.AwaitStart(lab);
        List<ReplayedStep> ran = [];
        foreach (LabStep step in steps.TakeWhile(_ => ran is [] || !isLast(ran[^1])))
            ran.Add(ReplayedStep.Judge(lab, step, worker.NextStep().Result));
        return ran;
    }
}
