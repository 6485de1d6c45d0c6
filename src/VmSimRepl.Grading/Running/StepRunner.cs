namespace VmSimRepl.Grading;

/// <summary>Runs a lab's steps for a grade, in child processes and scratch folders.</summary>
internal sealed class StepRunner(Lab lab, TimeSpan timeout)
{
    // Each failure costs a new start, and perhaps a whole time limit.
    private const int MostFailures = 20;

    // A worker is given this many students at most, because each needs a copy of the lab's files.
    private const int MostStudentsAtOnce = 32;

    private readonly Lazy<NamedFiles> _files = new(() => new NamedFiles(lab));

    /// <summary>
    /// Runs every step. If one hangs or ends the process, the run starts again without it. A student's task that does
    /// so, or does not compile, is replaced by its stub, so that later steps can still run.
    /// </summary>
    /// <param name="codeOf">The code to run for each step, which for a task may be a student's.</param>
    public Dictionary<LabStep, ReplayedStep> Run(
        string? student,
        IReadOnlyList<LabStep> steps,
        Func<LabStep, string> codeOf,
        WorkerSlot slot
    )
    {
        var code = steps.ToDictionary(step => step, codeOf);
        bool IsStudents(LabStep step) => code[step] != step.Stub && code[step] != "";
        bool Fails(ReplayedStep ran) =>
            ran.IsFatal || (ran.Result?.Outcome.Ending == Ending.CompileError && IsStudents(ran.Step));

        Dictionary<LabStep, ReplayedStep> failed = [];
        for (int failures = 0; ; failures++)
        {
            List<ReplayedStep> ran = RunUntilFailure([student], steps, step => code[step], Fails, slot)[0];
            if (ran is not [.., var last] || !Fails(last) || last.Step == steps[^1] || failures == MostFailures)
                return failed.Values.Concat(ran).DistinctBy(each => each.Step).ToDictionary(each => each.Step);
            failed.TryAdd(last.Step, last);
            code[last.Step] = IsStudents(last.Step) ? last.Step.Stub : "";
        }
    }

    /// <summary>Runs the lab's own steps up to its last question, for each student's variant.</summary>
    /// <returns>For each student, the steps that ran.</returns>
    public List<List<ReplayedStep>> RunQuestions(string?[] students, WorkerSlot slot)
    {
        List<LabStep> steps = [.. lab.Steps.Reverse().SkipWhile(step => step.Kind != StepKind.Question).Reverse()];
        List<List<ReplayedStep>> runs = steps is [] ? [.. students.Select(_ => new List<ReplayedStep>())] : [];
        while (students.Skip(runs.Count).Take(MostStudentsAtOnce).ToArray() is [_, ..] next)
            runs.AddRange(RunUntilFailure(next, steps, step => step.Code, ran => ran.IsFatal, slot));
        return runs;
    }

    /// <summary>Has one worker run the steps for each student in turn, until a step fails.</summary>
    private List<List<ReplayedStep>> RunUntilFailure(
        string?[] students,
        IReadOnlyList<LabStep> steps,
        Func<LabStep, string> codeOf,
        Predicate<ReplayedStep> fails,
        WorkerSlot slot
    )
    {
        List<ScratchCopy> copies = [];
        List<List<ReplayedStep>> runs = [];
        try
        {
            copies.AddRange(students.Select(_ => new ScratchCopy(_files.Value)));
            var order = ReplayOrder.Of(lab, steps.Select(step => step with { Code = codeOf(step) }), timeout) with
            {
                MmuPath = lab.Setup.MmuPath is { } mmu ? copies[0].PlaceOf(mmu) : null,
                Runs = [.. students.Zip(copies, (student, copy) => new StudentRun(student, copy.Folder))],
            };
            slot.Use(new(Replay: order), worker => Array.TrueForAll(students, _ => FollowOne(worker)));
            return runs;
        }
        finally
        {
            copies.ForEach(copy => copy.Dispose());
        }

        bool FollowOne(WorkerProcess worker)
        {
            runs.Add([]);
            foreach (ReplayedStep step in worker.Follow(lab, steps))
            {
                runs[^1].Add(step);
                if (fails(step))
                    return false;
            }
            return true;
        }
    }
}
