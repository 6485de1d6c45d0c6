using System.Diagnostics;

namespace VmSimRepl.Mmus;

internal enum CheckStatus
{
    Passed,
    Failed,
    Skipped,
}

/// <summary>What came of one check.</summary>
/// <param name="Id">Its name for graders.</param>
/// <param name="Title">Its name for people.</param>
/// <param name="Status">Whether it passed.</param>
/// <param name="Symptom">What went wrong.</param>
/// <param name="Review">The failed translation, step by step.</param>
/// <param name="Printed">What the MMU and its compiler printed, bounded.</param>
internal sealed record CheckResult(
    string Id,
    string Title,
    CheckStatus Status,
    string? Symptom = null,
    Review? Review = null,
    string Printed = ""
);

/// <summary>Puts a user's MMU through every check, each on a fresh machine and a fresh instance of the MMU.</summary>
internal sealed class Checker : IDisposable
{
    private static readonly TimeSpan LoadLimit = TimeSpan.FromSeconds(10);

    private readonly ScriptConsole _console = new() { Quiet = true, Input = { Source = TextReader.Null } };
    private readonly MmuFile _mmu;
    private BoundedText _printed = new();

    private Checker(string path) => _mmu = MmuFile.Open(path, new SourceReader(), text => _printed.Add(text));

    /// <exception cref="OperationCanceledException">Ctrl+C was pressed.</exception>
    public static List<CheckResult> Run(string path)
    {
        using var checker = new Checker(path);
        return checker.RunAll();
    }

    public void Dispose()
    {
        _mmu.Dispose();
        _console.Dispose();
        sim.Mmu = null;
    }

    private static VmSimOptions OptionsFor(Check check) =>
        check.Scattered ? new() { RealMemory = AddressBits.SpaceSize, Scattered = true } : new();

    private static Outcome Uninterrupted(Outcome outcome) =>
        outcome.Ending == Ending.Interrupted ? throw new OperationCanceledException() : outcome;

    private List<CheckResult> RunAll()
    {
        _console.Listener = _printed.Add;
        Outcome loaded = Uninterrupted(MmuFile.Start(new VmSimOptions(), _mmu, LoadLimit));
        string? symptom =
            loaded.Succeeded ? null
            : loaded.Ending == Ending.CompileError ? "It does not compile."
            : sim.Mmu is null ? "It installs no MMU."
            : "The code around the MMU fails.";
        List<CheckResult> results =
        [
            new(
                "loads",
                "the file compiles and installs an MMU",
                loaded.Succeeded ? CheckStatus.Passed : CheckStatus.Failed,
                symptom,
                Printed: _printed.ToString()
            ),
        ];

        // A student's own test at the end of the file may throw because the MMU is wrong, which is worth explaining.
        bool goOn = sim.Mmu is not null && loaded.Ending is Ending.Done or Ending.Exception;
        foreach (Check check in Check.All)
        {
            var clock = Stopwatch.StartNew();
            results.Add(goOn ? RunOne(check) : new(check.Id, check.Title, CheckStatus.Skipped));

            // After a hang, every later check would wait as long for the same answer.
            goOn &=
                results[^1].Status == CheckStatus.Passed
                || clock.Elapsed.TotalSeconds < MmuProcess.SecondsPerTranslation;
        }
        return results;
    }

    private CheckResult RunOne(Check check)
    {
        _console.Listener = null;
        Uninterrupted(MmuFile.Start(OptionsFor(check), _mmu, LoadLimit));
        sim.Trace = false;
        if (sim.Mmu is not { } user)
            return new(check.Id, check.Title, CheckStatus.Failed, "It installs no MMU on this machine.");

        using var examiner = new Examiner(user);
        _printed = new BoundedText();
        _console.Listener = text =>
        {
            if (examiner.IsTranslating)
                _printed.Add(text);
        };
        Outcome outcome = Uninterrupted(check.Run(examiner));
        (_mmu as NativeMmu)?.EndProcess();
        if (outcome.Succeeded && examiner.Symptom is null && examiner.IsInstalled)
            return new(check.Id, check.Title, CheckStatus.Passed);

        string symptom = examiner.Symptom
            ?? outcome.Ending switch
            {
                Ending.Recursion => "It calls itself without end.",
                Ending.Exit => "It called Environment.Exit.",
                _ => "It changed the machine or sim.Mmu while it was being checked.",
            };
        return new(
            check.Id,
            check.Title,
            CheckStatus.Failed,
            symptom,
            examiner.Unfinished is { } attempt ? Review.Of(attempt) : null,
            _printed.ToString()
        );
    }
}
