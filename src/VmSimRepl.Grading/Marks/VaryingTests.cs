namespace VmSimRepl.Grading;

/// <summary>Finds tests that print each student's own numbers, and so cannot match one expected output.</summary>
internal static class VaryingTests
{
    /// <summary>Runs the lab for a second, made-up student, and warns of each test whose output changes.</summary>
    public static void Warn(Lab lab, List<ReplayedStep> steps, TimeSpan timeout)
    {
        List<ReplayedStep> tests = steps.FindAll(step => step is { Step.IsTest: true, Result.IsOfVariant: true });
        if (tests.Count == 0)
            return;
        using var slot = new WorkerSlot();
        var others = new StepRunner(lab, timeout).Run($"{lab.Setup.Student} 2", lab.Steps, step => step.Code, slot);
        const string Warning = "this step has points, but prints something else for other students";
        foreach (ReplayedStep test in tests.Where(test => others.GetValueOrDefault(test.Step)?.Output != test.Output))
            test.Warn(lab, $"{Warning}, who could not earn them");
    }
}
