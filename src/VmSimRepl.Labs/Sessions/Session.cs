namespace VmSimRepl.Labs;

/// <summary>
/// A machine, the variables made against it, and the steps that led here. The prompt, a pipe and a replay each drive
/// one.
/// </summary>
internal sealed class Session : IDisposable
{
    private readonly TimeSpan? _timeout;
    private readonly MmuFile? _mmu;

    public Session(MachineSetup setup, TimeSpan? timeout = null)
    {
        (Setup, _timeout) = (setup, timeout);
        Evaluator = NewEvaluator();
        Journal = new Journal(setup);
        _mmu = setup.MmuPath is null ? null : MmuFile.Open(setup.MmuPath, Console.WriteAside);
    }

    public MachineSetup Setup { get; }

    public ScriptConsole Console { get; } = new();

    public Evaluator Evaluator { get; private set; }

    public Journal Journal { get; }

    public bool QuitRequested { get; set; }

    /// <summary>Starts, or starts over: a fresh machine with the setup's MMU, no variables and no tracing.</summary>
    public Outcome Restart()
    {
        Evaluator = NewEvaluator();
        sim.Trace = false;
        return MmuFile.Start(Setup.Options, _mmu, _timeout);
    }

    /// <summary>Runs what the user typed, and records it.</summary>
    public Outcome Submit(string input)
    {
        Console.IsMidLine = false;
        if (string.IsNullOrWhiteSpace(input))
            return Outcome.Done;

        var (outcome, output, isStep) = Capture(input, inLab: false);
        if (isStep && outcome.Ending != Ending.Exit)
            Journal.Add(new StepEntry(input.TrimEnd(), output, outcome.WasCutShort, Environment.CurrentDirectory));
        else
            Journal.Flush();
        return outcome;
    }

    /// <summary>Runs a step of a lab, with no input to read.</summary>
    public (Outcome Outcome, string Output) Replay(string code, bool quiet)
    {
        TextReader input = Console.Input;
        bool wasQuiet = Console.Quiet;
        (Console.Input, Console.Quiet) = (TextReader.Null, quiet);
        try
        {
            var (outcome, output, _) = Capture(code, inLab: true);
            return (outcome, output);
        }
        finally
        {
            (Console.Input, Console.Quiet) = (input, wasQuiet);
        }
    }

    public void Dispose()
    {
        _mmu?.Dispose();
        Journal.Dispose();
        Console.Dispose();
    }

    private Evaluator NewEvaluator() => new(_timeout, bareFileNames: true);

    private (Outcome Outcome, string Output, bool IsStep) Capture(string input, bool inLab)
    {
        var output = new StepOutput();
        Console.Listener = output.Add;
        try
        {
            if (!Command.IsOne(input))
                return (Evaluator.Submit(input), output.ToString(), true);

            var (command, argument) = Command.Parse(input);
            if (inLab && !command.IsStep)
                throw new InputException(
                    $":{command.Name} cannot be a step of a lab. Those that can: {Command.StepNames}."
                );
            return (command.Run(this, argument), output.ToString(), command.IsStep);
        }
        catch (InputException e)
        {
            // Nothing has happened, so there is nothing to record.
            Ink.PrintError(e.Message);
            return (new Outcome(Ending.Exception), output.ToString(), false);
        }
        finally
        {
            Console.Listener = null;
        }
    }
}
