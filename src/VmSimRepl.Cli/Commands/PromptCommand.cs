using System.CommandLine;

namespace VmSimRepl.Cli;

/// <summary>vmsim with no command: the prompt.</summary>
internal static class PromptCommand
{
    public static Definition Define()
    {
        Option<string> record = Flag.Text("--record", "FILE", "Record the session as a new lab file");
        Option<string> resume = Flag.Text("--resume", "FILE", "Replay a lab file quietly, and go on recording in it");
        var command = new RootCommand(
            "A simulated machine with two-level page tables, scripted in C#. "
                + "With no command, it starts the sim> prompt."
        );
        var machine = new MachineFlags(command);
        command.Add(record);
        command.Add(resume);
        command.SetAction(parsed =>
        {
            string? recordPath = parsed.Read<string?>(record, Flag.FilePath, null);
            if (parsed.GetValue(resume) is not { } path)
                return Start(machine.Read(parsed), recordPath);
            if (recordPath is not null)
                throw new InputException("Use --record for a new file or --resume for an old one, not both.");
            if (machine.MachineFlagIn(parsed) is { } flag)
                throw new InputException($"{flag} cannot go with --resume: the lab file decides the machine.");

            Lab lab = LabReader.Read(path);
            return Resume(lab, machine.Read(parsed, lab.Setup));
        });
        return new(
            command,
            "vmsim                               poke at the machine",
            "vmsim run iterative-walk 1000 3     run one of the lab's sample programs",
            "vmsim mine.csx                      run a script of your own",
            "vmsim --record lab.md               keep a session to hand in",
            "vmsim init lab                      get the MMU starters, labs and samples",
            "vmsim trace --help                  each command has its own help"
        );
    }

    private static int Start(MachineChoice choice, string? recordPath)
    {
        if (recordPath is not null)
            Recording.RequireNew(recordPath);
        using var session = new Session(choice.Setup, choice.Timeout);
        if (session.Start(copies: []) is { Succeeded: false } failed)
            return ExitCodes.Of(failed);

        bool recording = recordPath is null || TryRecord(() => session.Journal.Record(recordPath));
        return Converse(session, choice, recording);
    }

    private static int Resume(Lab lab, MachineChoice choice)
    {
        // If another vmsim is recording into the file, say so now and not after a long replay.
        RecordingLock.Take(lab.Path)?.Dispose();
        using var session = new Session(lab.Setup, choice.Timeout);
        if (LiveReplay.Start(lab, session) is { Succeeded: false } failed)
            return ExitCodes.Of(failed);
        if (LiveReplay.Run(lab, session).Exists(step => step.IsFatal))
        {
            Ink.PrintError($"{lab.Path} did not replay to its end, so nothing was added to it.");
            return ExitCodes.Failed;
        }
        if (session.EditedMmuFile() is { } edited)
            Ink.PrintWarning($"{Path.GetFileName(edited)} has changed since it was recorded. :reset loads it again.");

        bool recording = TryRecord(() => session.Journal.Resume(lab));
        return Converse(session, choice, recording);
    }

    private static bool TryRecord(Action start)
    {
        try
        {
            start();
            return true;
        }
        catch (InputException e)
        {
            Ink.PrintError(
                $"{e.Message}\nThe session is not being recorded. :record FILE tries again, with every step so far."
            );
            return false;
        }
    }

    private static int Converse(Session session, MachineChoice choice, bool recording)
    {
        // --trace is submitted as a step, so that a recording turns tracing on when it is replayed.
        if (choice.Traces)
            session.Submit(":trace on");
        int exitCode;
        using (choice.SaveTrace(session))
            exitCode = Repl.Run(session, greet: true);

        // If the recording could not start, a person saw the error and could act. A pipe needs the exit code.
        return !recording && Console.IsInputRedirected ? ExitCodes.BadInput : exitCode;
    }
}
