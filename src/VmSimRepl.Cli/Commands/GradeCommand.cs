using System.CommandLine;
using VmSimRepl.Grading;

namespace VmSimRepl.Cli;

internal sealed class GradeCommand
{
    private readonly Argument<string[]> _paths = new("PATH")
    {
        Description = "Hand-ins: files, folders or a zip",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _lab = Flag.Text(
        "--lab",
        "ASSIGNMENT.md",
        "Mark copies of this lab [default: MMUs and recordings]"
    );
    private readonly Option<string> _timeout = Flag.Text(
        "--timeout",
        "SECONDS",
        $"Limit on each step of a lab [default: {Replayer.DefaultTimeout.TotalSeconds}]"
    );
    private readonly Option<string> _format = Flag.Text(
        "--format",
        "FORMAT",
        "table, csv, json or gradescope [default: table]"
    );
    private readonly Option<string> _feedback = Flag.Text("--feedback", "DIR", "Write each student's diagnosis there");
    private readonly Option<bool> _swapping = Flag.Switch("--swapping", "Check MMUs on machines that swap");

    public static Definition Define()
    {
        var grade = new GradeCommand();
        var command = new Command("grade", "Mark a class's hand-ins, and print the gradebook")
        {
            grade._paths,
            grade._lab,
            grade._timeout,
            grade._format,
            grade._feedback,
            grade._swapping,
        };
        command.SetAction(grade.Run);
        return new(
            command,
            "vmsim grade --lab homework.md submissions.zip --format csv > marks.csv",
            "vmsim grade repositories --feedback feedback",
            "vmsim grade /autograder/submission --format gradescope"
        );
    }

    // The folder is made first, so that a bad path is reported before a long marking run.
    private static string FolderAt(string path)
    {
        try
        {
            return Directory.CreateDirectory(Flag.FilePath(path)).FullName;
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            throw UserFiles.Refusal("make the folder", path, e);
        }
    }

    private int Run(ParseResult parsed)
    {
        string format = parsed.Read(_format, text => Flag.OneOf(text, "table", "csv", "json", "gradescope"), "table");
        TimeSpan timeout = parsed.Read(_timeout, Flag.Seconds, Replayer.DefaultTimeout);
        Assignment? assignment = parsed.GetValue(_lab) is { } lab
            ? new(LabReader.Read(lab).RequireSteps(), timeout)
            : null;
        if (assignment is not null && parsed.GetValue(_swapping))
            throw new InputException("--swapping cannot go with --lab: the lab file decides the machine.");

        string[] paths = Wildcards.Expand(parsed.GetRequiredValue(_paths));
        string? feedback = parsed.Read<string?>(_feedback, FolderAt, null);
        using var collector = new Collector(assignment?.Lab, feedback);
        List<HandIn> handIns = collector.Collect(paths, oneStudent: format == "gradescope");
        if (handIns.Count == 0)
            throw new InputException($"There are no hand-ins in {string.Join(", ", paths)}.");

        Gradebook book;
        using (var progress = new ProgressLine())
        {
            void Show(int done) => progress.Show($"marked {done} of {handIns.Count}");
            book = new Grader(assignment, timeout, parsed.GetValue(_swapping), Show).Grade(handIns);
        }
        Ink.Print(
            format switch
            {
                "table" => book.Table(),
                "csv" => book.Csv(),
                "json" => [book.Json()],
                _ => [book.Gradescope()],
            }
        );
        if (feedback is not null)
            Feedback.Write(book, feedback);
        return ExitCodes.Done;
    }
}
