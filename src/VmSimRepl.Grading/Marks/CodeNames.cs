namespace VmSimRepl.Grading;

/// <summary>Works out which steps rely on which, from the names that they declare and use.</summary>
internal static class CodeNames
{
    /// <summary>The functions, types and variables that the code declares.</summary>
    public static HashSet<string> DeclaredIn(string code) =>
        [.. ScriptSyntax.NamesIn(code).Declared, .. ScriptSyntax.VariablesIn(code)];

    /// <summary>Those of the steps that the code uses, directly or through each other, in their order.</summary>
    public static List<LabStep> NeededBy(string code, List<LabStep> steps)
    {
        // Where two steps declare a name, the later one counts.
        Dictionary<string, LabStep> declarer = [];
        foreach (LabStep step in steps)
        {
            foreach (string name in DeclaredIn(step.Code).Union(DeclaredIn(step.Stub)))
                declarer[name] = step;
        }

        HashSet<LabStep> needed = [];
        for (Queue<string> unread = new([code]); unread.TryDequeue(out string? text);)
        {
            foreach (
                string name in ScriptSyntax
                    .NamesIn(text)
                    .Used.Except(DeclaredIn(text))
                    .Except(ScriptSyntax.LocalsIn(text))
            )
            {
                // Each student writes a task's body, so the names that the lab's own body uses are not followed.
                if (declarer.TryGetValue(name, out LabStep? step) && needed.Add(step) && step.Kind != StepKind.Task)
                    unread.Enqueue(step.Code);
            }
        }
        return steps.FindAll(needed.Contains);
    }

    /// <summary>
    /// The tasks that a test is about: those whose names it uses. The nearest task above it counts too if the test
    /// names none, or if that task has no name to be used, as with <c>sim.Mmu = ...</c>.
    /// </summary>
    public static List<LabStep> TasksTestedBy(LabStep test, Lab lab)
    {
        if (test.Kind == StepKind.Task)
            return [test];
        List<LabStep> above = [.. lab.Steps.TakeWhile(step => step != test)],
            tasks = NeededBy(test.Code, above).FindAll(step => step.Kind == StepKind.Task);
        LabStep? nearest = above.FindLast(step => step.Kind == StepKind.Task);
        if (nearest is not null && (tasks.Count == 0 || DeclaredIn(nearest.Stub).Count == 0))
            tasks.Add(nearest);
        return [.. tasks.Distinct()];
    }
}
