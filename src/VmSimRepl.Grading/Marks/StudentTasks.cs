namespace VmSimRepl.Grading;

/// <summary>Finds what a student wrote for each task of an assignment, in however many blocks.</summary>
internal sealed class StudentTasks(StepMatcher matcher)
{
    /// <returns>The code for each of the assignment's tasks that the copy has.</returns>
    public Dictionary<LabStep, string> In(Lab copy)
    {
        // A stub that the student left beside their solution would clash with it, so it is dropped.
        static string Joined(LabStep task, IEnumerable<string> blocks) =>
            string.Join(
                '\n',
                blocks.Where(text => Answers.Squeezed(text) != Answers.Squeezed(task.Code)).DefaultIfEmpty(task.Code)
            );
        Dictionary<LabStep, LabStep> taskOf = TaskOfEachBlock(copy);
        Dictionary<LabStep, string> code = copy
            .Steps.Where(taskOf.ContainsKey)
            .GroupBy(block => taskOf[block], block => block.Code)
            .ToDictionary(blocks => blocks.Key, blocks => Joined(blocks.Key, blocks));

        // The stub of a task that the student solved in an earlier task's block is dropped too.
        HashSet<string> written = [];
        foreach (var (task, declared) in matcher.Tasks)
        {
            if (code.GetValueOrDefault(task, task.Code) is var text && text != task.Code)
                written.UnionWith(ScriptSyntax.NamesIn(text).Declared);
            else if (declared.Count > 0 && declared.IsSubsetOf(written))
                code[task] = "";
        }
        return code;
    }

    private Dictionary<LabStep, LabStep> TaskOfEachBlock(Lab copy)
    {
        var taskOf = matcher.Find(copy, StepKind.Task).ToDictionary(pair => pair.Value, pair => pair.Key);
        List<LabStep> matched = [.. taskOf.Keys];
        if (!matcher.Tasks.Any())
            return taskOf;

        // An extra block goes with the task whose functions it declares or, if it is marked as a task, with the
        // nearest.
        foreach (LabStep block in copy.Steps.Where(step => step.Points is null && !taskOf.ContainsKey(step)))
        {
            HashSet<string> declared = ScriptSyntax.NamesIn(block.Code).Declared;
            LabStep? named = matcher.Tasks.FirstOrDefault(task => task.Declared.Overlaps(declared)).Step,
                nearest = matched.MinBy(other => Math.Abs(other.CodeLines.First - block.CodeLines.First));
            if (block.Kind == StepKind.Task && (named ?? (nearest is null ? null : taskOf[nearest])) is { } task)
                taskOf[block] = task;
            else if (named is not null && !taskOf.ContainsValue(named))
                taskOf[block] = named;
        }
        return taskOf;
    }
}
