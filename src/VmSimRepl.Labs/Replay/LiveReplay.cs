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
        Run(lab, session, _ => goOn()).TrueForAll(step => !step.Failed) && lab.HasComparedSteps;

    /// <summary>Runs the steps and reports what is wrong with them. No question's value is shown.</summary>
    public static List<ReplayedStep> Run(Lab lab, Session session, Func<LabStep, bool>? beforeStep)
    {
        List<ReplayedStep> replayed = [];
        foreach (ReplayedStep step in Steps(lab, session, beforeStep))
        {
            replayed.Add(step);
            step.Report(lab, Ink.PrintToErrors);
            if (beforeStep is not null && step is { Step.Kind: StepKind.Question, Status: StepStatus.Ran })
                Ink.Print(Ink.Faint("(A question, so its value is not shown. vmsim quiz asks it.)"));
        }
        return replayed;
    }

    /// <summary>Runs the steps in the lab's folder, and adds them and its prose to the session's journal.</summary>
    /// <param name="lab">The lab.</param>
    /// <param name="session">A session that it has started.</param>
    /// <param name="beforeStep">Says whether to go on, once a step has been shown. With null, nothing is shown.</param>
    public static IEnumerable<ReplayedStep> Steps(Lab lab, Session session, Func<LabStep, bool>? beforeStep)
    {
        string home = Environment.CurrentDirectory;
        Environment.CurrentDirectory = lab.Folder;
        string[] folders = [lab.Folder, Environment.CurrentDirectory];
        for (int i = 0; i <= lab.Steps.Count; i++)
        {
            if (lab.ProseBefore(i) is [_, ..] prose)
            {
                session.Journal.Add(new ProseEntry(prose));
                if (beforeStep is not null && Comments.OutOfMarkdown(prose, lab.Path) is [_, ..] shown)
                    Ink.Print(["", .. ProseText.Reflow(shown)]);
            }
            if (i == lab.Steps.Count)
                break;

            LabStep step = lab.Steps[i];
            if (beforeStep is not null)
            {
                Ink.Print($"\n{Ink.Strong("sim> ")}{PlainText.Of(step.Code).Replace("\n", "\n     ")}");
                if (!beforeStep(step))
                    break;
            }
            ReplayedStep replayed = RunStep(lab, step, session, folders, quiet: beforeStep is null);
            yield return replayed;
            if (replayed.IsFatal)
                break;
        }
        Environment.CurrentDirectory = home;
    }

    private static ReplayedStep RunStep(Lab lab, LabStep step, Session session, string[] folders, bool quiet)
    {
        string folder = Environment.CurrentDirectory;
        bool isQuestion = step.Kind == StepKind.Question;
        StepResult result =
            step.Kind == StepKind.Interrupted
                ? StepResult.Unfinished(Ending.Interrupted)
                : session.Replay(
                    step.Code,
                    step.Input,
                    CarriedFile.In(step.Files, folders),
                    quiet || isQuestion,
                    step.Kind
                );

        var entry = StepEntry.Of(step.Code, result, folders[^1], folder);
        if (!result.Outcome.WasCutShort)
        {
            // What an assignment asks for stays as it was, should the session be saved.
            string output =
                isQuestion ? ""
                : step.Points is null ? entry.Output
                : step.Output;
            entry = entry with { Kind = step.Kind, Marks = step.Marks, Answer = step.Answer, Output = output };
        }
        if (result.Outcome.Ending != Ending.Exit)
            session.Journal.Add(entry);
        return step.Kind == StepKind.Interrupted
            ? new(step, StepStatus.Skipped)
            : ReplayedStep.Judge(lab, step, result);
    }
}
