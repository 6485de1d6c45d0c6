namespace VmSimRepl.Labs;

/// <summary>Replays a lab in this process, for those who go on from where it ends: --resume and --step.</summary>
internal static class LiveReplay
{
    /// <summary>Starts a session's machine as the lab's started.</summary>
    public static Outcome Start(Lab lab, Session session)
    {
        string home = Environment.CurrentDirectory;
        Environment.CurrentDirectory = lab.Folder;
        SourceUse[] copies = [.. CarriedFile.In(lab.FirstFiles, lab.Folder, Environment.CurrentDirectory)];
        Environment.CurrentDirectory = home;
        return session.Start(copies);
    }

    /// <summary>Runs the steps unseen, and reports only those that come out differently.</summary>
    /// <returns>False if a step was stopped, which leaves the machine short of the lab's end.</returns>
    public static bool Quietly(Lab lab, Session session) =>
        Run(lab, session, beforeStep: null).TrueForAll(step => !step.IsFatal);

    /// <summary>Shows the prose and each step, and runs the step once <paramref name="goOn"/> says so.</summary>
    /// <returns>Whether all that ran came out as the lab says.</returns>
    public static bool StepByStep(Lab lab, Session session, Func<bool> goOn) =>
        Run(lab, session, goOn).TrueForAll(step => step.Status != StepStatus.Differs && !step.IsFatal)
        && lab.HasComparedSteps;

    /// <summary>Runs the steps in the lab's folder, and adds them and its prose to the session's journal.</summary>
    public static List<ReplayedStep> Run(Lab lab, Session session, Func<bool>? beforeStep)
    {
        List<ReplayedStep> replayed = [];
        string home = Environment.CurrentDirectory;
        Environment.CurrentDirectory = lab.Folder;
        string[] folders = [lab.Folder, Environment.CurrentDirectory];
        for (int i = 0; i <= lab.Steps.Count; i++)
        {
            if (lab.ProseBefore(i) is [_, ..] prose)
            {
                session.Journal.Add(new ProseEntry(prose));
                if (beforeStep is not null)
                    Ink.Print(["", .. ProseText.Reflow(prose)]);
            }
            if (i == lab.Steps.Count)
                break;

            LabStep step = lab.Steps[i];
            if (beforeStep is not null)
            {
                Ink.Print($"\n{Ink.Strong("sim> ")}{PlainText.Of(step.Code).Replace("\n", "\n     ")}");
                if (!beforeStep())
                    break;
            }
            replayed.Add(RunStep(step, session, folders, quiet: beforeStep is null));
            replayed[^1].Report(lab, Ink.PrintToErrors);
            if (replayed[^1].IsFatal)
                break;
        }
        Environment.CurrentDirectory = home;
        return replayed;
    }

    private static ReplayedStep RunStep(LabStep step, Session session, string[] folders, bool quiet)
    {
        string folder = Environment.CurrentDirectory;
        StepResult result =
            step.Kind == StepKind.Interrupted
                ? StepResult.Unfinished(Ending.Interrupted)
                : session.Replay(step.Code, step.Input, CarriedFile.In(step.Files, folders), quiet);
        var entry = StepEntry.Of(step.Code, result, folders[^1], folder);
        if (result.Outcome.Ending != Ending.Exit)
            session.Journal.Add(result.Outcome.WasCutShort ? entry : entry with { Kind = step.Kind });
        return step.Kind == StepKind.Interrupted ? new(step, StepStatus.Skipped) : ReplayedStep.Judge(step, result);
    }
}
