using VmSimRepl.Cli;

Terminal.SetUp();
using var signals = new Signals();
int exitCode;
try
{
    exitCode = Dispatch(args);
}
catch (Exception) when (Signals.ExitCode is not null)
{
    // There may be no terminal left to tell.
    exitCode = ExitCodes.Failed;
}
catch (Exception e)
{
    // A user never sees our stack frames, even for a fault of ours.
    ErrorReport.Print(e);
    exitCode = e is InputException or VmSimException ? ExitCodes.BadInput : ExitCodes.Failed;
}

// Not a return, which would wait for any thread that a script left running.
Environment.Exit(Signals.ExitCode ?? exitCode);

static int Dispatch(string[] args)
{
    if (args is [Worker.Argument])
    {
        Worker.Run();
        return ExitCodes.Done;
    }

    // With no flag there is nothing to parse, and loading the parser would be a large part of a rerun.
    var words = Words.Split(args);
    return words.Ours is ["run"] && words.Script is { } script
        ? RunCommand.Run(script, words.ScriptArguments, MachineChoice.FromEnvironment())
        : CommandLine.Run(words);
}
