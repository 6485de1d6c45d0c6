namespace VmSimRepl.Labs;

/// <summary>Finds what a student wrote for each task, in however many blocks.</summary>
internal static class StudentTasks
{
    /// <returns>The code for each of the assignment's tasks that the copy has.</returns>
    public static Dictionary<LabStep, string> Of(Lab assignment, Lab copy)
    {
        Dictionary<LabStep, LabStep> taskOf = Counterparts
            .Find(assignment, copy, StepKind.Task)
            .ToDictionary(pair => pair.Value, pair => pair.Key);

        // A further block goes with the task whose functions it declares, or else with the nearest.
        List<LabStep> tasks = [.. assignment.Steps.Where(step => step.Kind == StepKind.Task)],
            found = [.. taskOf.Keys];
        foreach (LabStep block in copy.Steps.Where(step => step.Points is null && !taskOf.ContainsKey(step)))
        {
            LabStep? named = tasks.Find(task => Declared(task.Code).Overlaps(Declared(block.Code))),
                nearest = found.MinBy(other => Math.Abs(other.CodeLines.First - block.CodeLines.First));
            if (block.Kind == StepKind.Task && (named ?? (nearest is null ? null : taskOf[nearest])) is { } task)
                taskOf[block] = task;
            else if (named is not null && !taskOf.ContainsValue(named))
                taskOf[block] = named;
        }

        // A stub that was left standing would clash with its solution.
        Dictionary<LabStep, string> code = copy
            .Steps.Where(taskOf.ContainsKey)
            .GroupBy(block => taskOf[block], block => block.Code)
            .ToDictionary(
                blocks => blocks.Key,
                blocks =>
                    string.Join(
                        '\n',
                        blocks
                            .Where(text => Answers.Squeezed(text) != Answers.Squeezed(blocks.Key.Code))
                            .DefaultIfEmpty(blocks.Key.Code)
                    )
            );

        // So would the stub of a task that was solved in an earlier one's block.
        HashSet<string> written = [];
        foreach (LabStep task in tasks)
        {
            if (code.GetValueOrDefault(task, task.Code) is var text && text != task.Code)
                written.UnionWith(Declared(text));
            else if (Declared(text) is { Count: > 0 } names && names.IsSubsetOf(written))
                code[task] = "";
        }
        return code;
    }

    private static HashSet<string> Declared(string code) => ScriptSyntax.NamesIn(code).Declared;
}
