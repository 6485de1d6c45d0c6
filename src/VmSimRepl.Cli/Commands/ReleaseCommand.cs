using System.CommandLine;
using VmSimRepl.Grading;

namespace VmSimRepl.Cli;

internal static class ReleaseCommand
{
    public static Definition Define()
    {
        var file = new Argument<string>("ASSIGNMENT.md") { Description = "Your file, with its solutions" };
        Option<string> timeout = Flag.Text(
            "--timeout",
            "SECONDS",
            $"Limit on each step [default: {Replayer.DefaultTimeout.TotalSeconds}]"
        );
        var command = new Command("release", "Print the students' copy of an assignment") { file, timeout };
        command.SetAction(parsed =>
        {
            TimeSpan limit = parsed.Read(timeout, Flag.Seconds, Replayer.DefaultTimeout);
            using var release = new Release(LabReader.Read(parsed.GetRequiredValue(file)).RequireSteps(), limit);
            Console.Write(release.Text());
            return ExitCodes.Done;
        });
        return new(command, "vmsim release key.md > homework.md");
    }
}
