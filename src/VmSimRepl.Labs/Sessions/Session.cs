namespace VmSimRepl.Labs;

/// <summary>
/// A machine, the variables made against it, and the steps that led here. The prompt, a pipe and a replay each drive
/// one.
/// </summary>
internal sealed class Session : IDisposable
{
    private readonly ConsoleCapture _console = new();
    private readonly TimeSpan? _timeout;
    private readonly MmuFile? _mmu;

    public Session(MachineSetup setup, TimeSpan? timeout = null)
    {
        (Setup, _timeout) = (setup, timeout);
        Evaluator = NewEvaluator();
        Journal = new Journal(setup);
        _mmu = setup.MmuPath is null ? null : MmuFile.Open(setup.MmuPath, WriteAside);
    }

    public MachineSetup Setup { get; }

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
        _console.IsMidLine = false;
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
        TextReader input = Console.In;
        Console.SetIn(TextReader.Null);
        _console.Quiet = quiet;
        try
        {
            var (outcome, output, _) = Capture(code, inLab: true);
            return (outcome, output);
        }
        finally
        {
            _console.Quiet = false;
            Console.SetIn(input);
        }
    }

    /// <summary>Ends a line that a step left unfinished, which the next prompt would write over.</summary>
    public void FinishLine()
    {
        if (_console.IsMidLine)
            Console.WriteLine();
    }

    /// <summary>Writes to standard error without it becoming part of a step's output.</summary>
    public void WriteAside(ReadOnlySpan<char> text) => _console.WriteAside(text);

    public void Dispose()
    {
        _mmu?.Dispose();
        Journal.Dispose();
        _console.Dispose();
    }

    private Evaluator NewEvaluator() => new(_timeout, bareFileNames: true);

    private (Outcome Outcome, string Output, bool IsStep) Capture(string input, bool inLab)
    {
        var output = new StepOutput();
        _console.Listener = output.Add;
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
            _console.Listener = null;
        }
    }
}
