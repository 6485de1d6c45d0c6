using System.CommandLine;

namespace VmSimRepl.Cli;

internal static class QuizCommand
{
    public static Definition Define()
    {
        var lab = new Argument<string>("LAB.md|TOPIC")
        {
            Description = "A lab with questions, or a bundled topic",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<string> student = Flag.Text("--student", "NAME", "Decides the variant [default: a new one]");
        Option<string> record = Flag.Text("--record", "FILE", "Write the lab with your answers, to hand in");
        Option<string> resume = Flag.Text("--resume", "FILE", "Answer the open questions of such a file, in place");
        var command = new Command("quiz", "Answer a lab's questions, or list the topics to practise")
        {
            lab,
            student,
            record,
            resume,
        };
        command.SetAction(parsed =>
        {
            string? name = parsed.GetValue(lab),
                who = parsed.Read<string?>(student, Flag.StudentName, null),
                recordPath = parsed.Read<string?>(record, Flag.FilePath, null);
            if (parsed.Read<string?>(resume, Flag.FilePath, null) is not { } resumed)
                return name is null ? List(parsed) : Start(name, who, recordPath);
            return name is null && recordPath is null
                ? Resume(resumed, who)
                : throw new InputException("--resume goes on in its own file, so it takes no lab and no --record.");
        });
        return new(
            command,
            "vmsim quiz translation",
            "vmsim quiz homework.md --student 'Ada King' --record mine.md",
            "vmsim quiz --resume mine.md"
        );
    }

    private static string Find(string name) =>
        File.Exists(name)
            ? name
            : Bundled
                .FilesIn(Bundled.Practice)
                .FirstOrDefault(path => TopicOf(path).Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException($"There is no lab file or topic {name}. `vmsim quiz` lists the topics.");

    private static string TopicOf(string path) => Path.GetFileNameWithoutExtension(path);

    private static Lab Read(string path, string name) =>
        LabReader.Read(path).RequireSteps() is { Questions.Count: > 0 } lab
            ? lab
            : throw new InputException($"{name} has no questions. To go through it: vmsim replay --step {name}");

    private static int Start(string name, string? student, string? recordPath)
    {
        Lab lab = Read(Find(name), name);
        bool picked = student is null && lab.Setup.Student is null;
        student ??= lab.Setup.Student ?? $"variant-{Random.Shared.Next(100_000, 1_000_000)}";
        HandInFile? handIn = recordPath is null ? null : HandInFile.Create(recordPath, lab, student);
        if (picked)
            Ink.Print($"To get these same questions again, add: --student {student}");
        return Run(lab.For(student), handIn, recordPath, resuming: false);
    }

    private static int Resume(string path, string? student)
    {
        Lab lab = Read(path, path);
        student ??= lab.Setup.Student ?? throw new InputException($"{path} names no student. Add --student NAME.");
        if (lab.Setup.Student is { } named && VariantGenerator.KeyOf(named) != VariantGenerator.KeyOf(student))
            throw new InputException($"{path} has the numbers of {PlainText.Of(named)}. Leave out --student.");
        return Run(lab.For(student), HandInFile.Resume(lab, student), path, resuming: true);
    }

    private static int Run(Lab lab, HandInFile? handIn, string? handInPath, bool resuming)
    {
        using var session = new Session(lab.Setup, Replayer.DefaultTimeout);
        if (LiveReplay.Start(lab, session) is { Succeeded: false } failed)
            return ExitCodes.Of(failed);
        using var lines = new PipedLines(Console.OpenStandardInput());
        var quiz = new Quiz(lab, session, prompt => Ask(prompt, lines), handIn, resuming);
        Outcome outcome = quiz.Run();
        if (handInPath is not null)
            Ink.PrintToErrors(
                $"Your answers are in {handInPath}."
                    + (quiz.IsComplete ? "" : $" To answer the rest: vmsim quiz --resume {handInPath}")
            );
        return ExitCodes.Of(outcome);
    }

    private static string? Ask(string prompt, PipedLines lines)
    {
        Console.Write(Ink.OnOutput ? Ink.Strong(prompt) : prompt);
        string? line = lines.ReadLine();

        // A terminal has shown the line already.
        if (Console.IsInputRedirected || line is null)
            Console.WriteLine(PlainText.Of(line ?? ""));
        return line;
    }

    private static int List(ParseResult parsed)
    {
        CommandLine.RequireNoFlags(parsed, "a lab or a topic");
        IEnumerable<string[]> rows =
            from path in Bundled.FilesIn(Bundled.Practice)
            let description = File.ReadLines(path)
                .First(line => line.StartsWith("description:", StringComparison.Ordinal))
            select new[] { TopicOf(path), description.Split(':', 2)[1].Trim() };
        Ink.Print([
            .. Columns.Table(["topic", "asks for"], rows),
            "",
            "Take one with: vmsim quiz TOPIC   The numbers are new each time.",
        ]);
        return ExitCodes.Done;
    }
}
