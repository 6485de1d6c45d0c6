namespace VmSimRepl.Grading;

/// <summary>A test has one expected output, so a test that prints each student's own numbers fails nearly all.</summary>
internal static class VaryingTests
{
    /// <summary>Runs the lab for a second, made-up student, and warns of each test that prints something else.</summary>
    public static void Warn(Lab lab, List<ReplayedStep> steps, TimeSpan timeout)
    {
        List<ReplayedStep> tests = steps.FindAll(step => step is { Step.IsTest: true, Result.IsOfVariant: true });
        if (tests.Count == 0)
            return;
        using var slot = new WorkerSlot();
        var others = new StepRunner(lab, timeout).Run($"{lab.Setup.Student} 2", tasks: [], slot);
        foreach (ReplayedStep test in tests.Where(test => others.GetValueOrDefault(test.Step)?.Output != test.Output))
            test.Warn(lab, "this step has points, but prints something else for other students, who could not earn them");
    }
}
