using VmSimRepl.Cli;

using var terminal = new Terminal();
int exitCode;
try
{
    exitCode = Dispatch(args);
}
catch (Exception e)
{
    // A user never sees our stack frames, even for a fault of ours.
    ErrorReport.Print(e);
    exitCode = e is InputException or VmSimException ? ExitCodes.BadInput : ExitCodes.Failed;
}

// Not a return, which would wait for any thread that a script left running.
Environment.Exit(exitCode);

static int Dispatch(string[] args)
{
    if (args is [ReplayWorker.Argument])
    {
        ReplayWorker.Run();
        return ExitCodes.Done;
    }

    // With no flag there is nothing to parse, and loading the parser would be a large part of a rerun.
    var words = Words.Split(args);
    return words.Ours is ["run"] && words.Script is { } script
        ? RunCommand.Run(script, words.ScriptArguments, MachineChoice.FromEnvironment())
        : CommandLine.Run(words);
}
