namespace VmSimRepl.Labs;

/// <summary>
/// Takes back a session's last step, by starting over and running the others again as a replay would. Variables can
/// hold anything, so there is no other way to get them back.
/// </summary>
internal static class Undo
{
    public static Outcome LastStep(Session session)
    {
        if (session.Journal.Steps.ToList() is not [.. var earlier, var last])
            throw new InputException("There is no step to take back.");

        string folder = last.Home == session.Home ? last.Folder : session.Home;
        session.Console.Attach();
        session.IsUndoing = true;
        try
        {
            if (RunAgain(session, SinceLastStart(session, earlier)) is { } stopped)
            {
                Ink.PrintError("The earlier steps did not all run again, so the machine is behind. Repeat :undo.");
                return stopped;
            }
        }
        finally
        {
            session.IsUndoing = false;
            session.Evaluator.ForgetEarlier();
            Enter(folder);
        }

        session.Journal.TakeBack(last);
        Ink.PrintToErrors($"Took back: {LabStep.Headline(last.Code)}");
        return Outcome.Done;
    }

    private static List<StepEntry> SinceLastStart(Session session, List<StepEntry> steps) =>
        steps.FindLastIndex(step => Command.Is(step.Code, "reset")) is >= 0 and int reset
            ? steps[reset..]
            :
            [
                new(":reset", "", StepKind.Varies, session.Home, session.Home, "", [.. session.Journal.StartSources]),
                .. steps,
            ];

    /// <returns>How a step was stopped, if one was.</returns>
    private static Outcome? RunAgain(Session session, List<StepEntry> steps)
    {
        // The first is a :reset, which must run even if it was stopped before.
        foreach (StepEntry step in steps.Where((step, i) => i == 0 || step.Kind != StepKind.Interrupted))
        {
            Enter(step.Folder);
            StepResult result = session.Replay(step.Code, step.Input, step.Sources, quiet: true, step.Kind);
            if (result.Outcome.WasCutShort || result.Outcome.Ending == Ending.Exit)
                return result.Outcome.WasCutShort ? result.Outcome : new Outcome(Ending.Exception);
            if (step is { Kind: StepKind.Compared, Marks: "" } && !result.Printed(step.Output))
                Ink.PrintWarning($"This step printed something else when it ran again: {LabStep.Headline(step.Code)}");
        }
        return null;
    }

    private static void Enter(string folder)
    {
        if (Directory.Exists(folder))
            Environment.CurrentDirectory = folder;
    }
}
