using System.CommandLine;
using Command = System.CommandLine.Command;

namespace VmSimRepl.Cli;

/// <summary>vmsim check.</summary>
internal static class CheckCommand
{
    public static Definition Define()
    {
        var file = new Argument<string>("MMU") { Description = "Your mmu.csx or mmu.c; vmsim init writes starters" };
        Option<string> format = Flag.Text("--format", "text|json", "json is for graders [default: text]");
        var command = new Command("check", "Find and explain the mistake in your MMU") { file, format };
        command.SetAction(parsed =>
            Run(
                parsed.GetRequiredValue(file),
                parsed.Read(format, text => Flag.OneOf(text, "text", "json"), "text") == "json"
            )
        );
        return new(command, "vmsim check mmu.c", "vmsim check mmu.csx --format json");
    }

    private static int Run(string path, bool json)
    {
        List<CheckResult> results;

        // If the MMU finds some way to end the process, that must not look like a pass.
        EventHandler fail = (_, _) =>
            Environment.ExitCode =
                Environment.ExitCode == ExitCodes.Interrupted ? ExitCodes.Interrupted : ExitCodes.Failed;
        AppDomain.CurrentDomain.ProcessExit += fail;
        try
        {
            results = Checker.Run(path);
        }
        catch (OperationCanceledException)
        {
            return ExitCodes.Interrupted;
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= fail;
        }

        if (results[0].Printed.Length > 0)
            Ink.PrintToErrors(results[0].Printed + "\n");
        if (CheckReport.Chief(results) is { Review: not null, Printed: [_, ..] printed })
            Ink.PrintToErrors($"{Ink.Faint("Your MMU printed, in the first check that failed:")}\n{printed}\n");
        Ink.Print(json ? [CheckReport.Json(results)] : CheckReport.Text(results));
        return CheckReport.Passed(results) ? ExitCodes.Done : ExitCodes.Failed;
    }
}
