using System.CommandLine;

namespace VmSimRepl.Cli;

internal static class QuizCommand
{
    private const int LongestName = 200;

    public static Definition Define()
    {
        var lab = new Argument<string>("LAB.md|TOPIC")
        {
            Description = "A lab with questions, or a bundled topic",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<string> student = Flag.Text("--student", "NAME", "Decides the variant [default: a new one]");
        Option<string> record = Flag.Text("--record", "FILE", "Write the lab with your answers, to hand in");
        var command = new Command("quiz", "Answer a lab's questions, or list the topics to practise")
        {
            lab,
            student,
            record,
        };
        command.SetAction(parsed =>
            parsed.GetValue(lab) is { } name
                ? Run(
                    name,
                    parsed.Read<string?>(student, Name, null),
                    parsed.Read<string?>(record, Flag.FilePath, null)
                )
                : List(parsed)
        );
        return new(command, "vmsim quiz translation", "vmsim quiz homework.md --student 'Ada King' --record mine.md");
    }

    private static string Name(string text) =>
        text.Trim() is { Length: > 0 and <= LongestName } name && !name.Any(char.IsControl)
            ? name
            : throw new InputException($"a name is one line of 1 to {LongestName} characters.");

    private static string Find(string name) =>
        File.Exists(name)
            ? name
            : Bundled
                .FilesIn(Bundled.Practice)
                .FirstOrDefault(path => TopicOf(path).Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException($"There is no lab file or topic {name}. `vmsim quiz` lists the topics.");

    private static string TopicOf(string path) => Path.GetFileNameWithoutExtension(path);

    private static int Run(string name, string? student, string? recordPath)
    {
        Lab lab = LabReader.Read(Find(name)).RequireSteps();
        if (lab.Questions.Count == 0)
            throw new InputException($"{name} has no questions. To go through it: vmsim replay --step {name}");
        bool picked = student is null && lab.Setup.Student is null;
        student ??= lab.Setup.Student ?? $"variant-{Random.Shared.Next(100_000, 1_000_000)}";
        HandInFile? handIn = recordPath is null ? null : new HandInFile(recordPath, lab, student);
        if (picked)
            Ink.Print($"To get these same questions again, add: --student {student}");

        lab = lab with { FrontMatter = lab.FrontMatter with { Setup = lab.Setup with { Student = student } } };
        using var session = new Session(lab.Setup, Replayer.DefaultTimeout);
        if (LiveReplay.Start(lab, session) is { Succeeded: false } failed)
            return ExitCodes.Of(failed);
        using var lines = new PipedLines(Console.OpenStandardInput());
        Outcome outcome = new Quiz(lab, session, prompt => Ask(prompt, lines), handIn).Run();
        if (recordPath is not null)
            Ink.PrintToErrors($"Your answers are in {recordPath}.");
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
