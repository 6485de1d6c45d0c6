using static VmSimRepl.Labs.Answers;

namespace VmSimRepl.Grading;

/// <summary>What one student wrote for the tasks of an assignment, in however many blocks.</summary>
internal sealed class StudentTasks
{
    private const int MostOwnBlocks = 200;

    private readonly StepMatcher _matcher;
    private readonly Dictionary<LabStep, string> _code = [];

    public StudentTasks(Lab assignment, StepMatcher matcher, Lab copy)
    {
        _matcher = matcher;
        List<LabStep> given = [.. assignment.Steps.Where(step => step.Kind != StepKind.Task)];
        HashSet<string> givenCode = [.. given.Select(step => Squeezed(step.Code))];
        RunsAs = matcher.Find(copy, StepKind.Task).ToDictionary(pair => pair.Value, pair => pair.Key);
        List<LabStep> own =
        [
            .. copy
                .Steps.Where(step => step.Points is null && step.Kind != StepKind.Interrupted)
                .Where(step => !RunsAs.ContainsKey(step) && !givenCode.Contains(Squeezed(step.Code)))
                .Take(MostOwnBlocks),
        ];
        AddToTasks(own);
        JoinBlocks(copy);

        // A block that declares one of the assignment's names is a draft or a changed step, and must not replace it.
        HashSet<string> taken =
        [
            .. given.SelectMany(step => CodeNames.DeclaredIn(step.Code)),
            .. matcher.Tasks.SelectMany(task => task.Declared),
        ];
        own.RemoveAll(block => RunsAs.ContainsKey(block) || taken.Overlaps(CodeNames.DeclaredIn(block.Code)));
        Steps = [.. assignment.Steps.SelectMany(step => HelpersOf(step, own).Append(step))];
    }

    /// <summary>
    /// The steps to run: the assignment's, with the student's helpers before the tasks that use them.
    /// </summary>
    public List<LabStep> Steps { get; }

    /// <summary>For each block of the copy that is used, the one of <see cref="Steps"/> that it runs as.</summary>
    public Dictionary<LabStep, LabStep> RunsAs { get; }

    public bool Has(LabStep task) => _code.ContainsKey(task);

    /// <summary>The code to run for one of <see cref="Steps"/>. It is never the instructor's solution.</summary>
    public string CodeOf(LabStep step) => _code.GetValueOrDefault(step, step.Stub);

    private static bool IsStub(LabStep block, LabStep task) => Squeezed(block.Code) == Squeezed(task.Stub);

    // A block that is marked as a task goes with the task whose functions it declares, or else with the nearest. Any
    // other block goes with the task whose functions it declares, if the student has written nothing else for it.
    private void AddToTasks(List<LabStep> own)
    {
        List<LabStep> matched = [.. RunsAs.Keys];
        foreach (LabStep block in own)
        {
            HashSet<string> declared = ScriptSyntax.NamesIn(block.Code).Declared;
            LabStep? named = _matcher.Tasks.FirstOrDefault(task => task.Declared.Overlaps(declared)).Step,
                nearest = matched.MinBy(other => Math.Abs(other.CodeLines.First - block.CodeLines.First));
            if (block.Kind == StepKind.Task && (named ?? (nearest is null ? null : RunsAs[nearest])) is { } task)
                RunsAs[block] = task;
            else if (named is not null && RunsAs.All(pair => pair.Value != named || IsStub(pair.Key, named)))
                RunsAs[block] = named;
        }
    }

    private void JoinBlocks(Lab copy)
    {
        foreach (var blocks in copy.Steps.Where(RunsAs.ContainsKey).GroupBy(block => RunsAs[block]).ToList())
        {
            // A stub that the student left beside their solution would clash with it, so it is dropped. So is an
            // earlier version of a function, which then counts as not read.
            List<LabStep> written =
            [
                .. blocks.Where(block => !IsStub(block, blocks.Key)).DefaultIfEmpty(blocks.First()),
            ];
            HashSet<string> declaredLater = [];
            foreach (LabStep block in written.ToArray().Reverse())
            {
                if (declaredLater.Overlaps(CodeNames.DeclaredIn(block.Code)) && RunsAs.Remove(block))
                    written.Remove(block);
                else
                    declaredLater.UnionWith(CodeNames.DeclaredIn(block.Code));
            }
            _code[blocks.Key] = string.Join('\n', written.Select(block => block.Code));
        }

        // The stub of a task that the student solved in an earlier task's block is dropped too.
        HashSet<string> solved = [];
        foreach (var (task, declared) in _matcher.Tasks)
        {
            if (CodeOf(task) != task.Stub)
                solved.UnionWith(ScriptSyntax.NamesIn(CodeOf(task)).Declared);
            else if (declared.Count > 0 && declared.IsSubsetOf(solved))
                _code[task] = "";
        }
    }

    /// <summary>Makes a step of each of the student's own blocks that a task needs, and that has not run yet.</summary>
    private List<LabStep> HelpersOf(LabStep task, List<LabStep> own)
    {
        if (RunsAs.Keys.Where(block => RunsAs[block] == task).MaxBy(block => block.CodeLines.First) is not { } written)
            return [];

        // As in a replay, a name means its latest declaration above the task. Only if there is none is one below used.
        ILookup<bool, LabStep> isAbove = own.ToLookup(block => block.CodeLines.First < written.CodeLines.First);
        List<LabStep> needed = CodeNames.NeededBy(CodeOf(task), [.. isAbove[false].Reverse(), .. isAbove[true]]);
        return own.FindAll(block => needed.Contains(block) && !RunsAs.ContainsKey(block)).ConvertAll(block =>
        {
            // A helper runs as a task with an empty stub, so that it cannot disturb later steps either.
            var helper = new LabStep("", StepKind.Task, block.CodeLines, []);
            (_code[helper], RunsAs[block]) = (block.Code, helper);
            return helper;
        });
    }
}
