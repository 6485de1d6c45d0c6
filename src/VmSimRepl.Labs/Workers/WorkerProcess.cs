using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace VmSimRepl.Labs;

/// <summary>The parent's side of a <see cref="Worker"/>.</summary>
internal sealed class WorkerProcess : IDisposable
{
    // The worker keeps the time limit itself. This is for one that cannot, and leaves time to start and compile.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(500);

    private readonly BlockingCollection<string> _answers = [];
    private readonly ScratchFolder? _scratch = ScratchFolder.TryCreate();
    private readonly Process _process;
    private readonly ExitDuty _ending;
    private readonly string _mark = Guid.NewGuid().ToString();
    private readonly bool _grades;
    private TimeSpan _longestWait;

    /// <param name="grades">Whether it may be given more than one order.</param>
    public WorkerProcess(bool grades)
    {
        _grades = grades;
        _process = new Process { StartInfo = StartInfo() };
        _process.StartInfo.Environment[ScratchFolder.ParentVariable] = _scratch?.Path;
        _process.OutputDataReceived += (_, line) =>
        {
            if (line.Data is null)
                _answers.CompleteAdding();
            else if (line.Data.StartsWith(_mark, StringComparison.Ordinal))
                _answers.Add(line.Data[_mark.Length..]);
        };
        _ending = ExitDuty.Starting(_process);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    public void Begin(ReplayOrder replay) =>
        Begin(
            new WorkOrder(_mark, replay, null, _grades),
            _grades ? (replay.Timeout * RunClock.MostSlowdown) + (4 * Patience) : replay.Timeout + Patience
        );

    public void Begin(CheckOrder check) => Begin(new WorkOrder(_mark, null, check, _grades), 10 * Patience);

    /// <summary>After all the reports of an order: whether that has left the worker as good as new.</summary>
    public bool IsFitForMore() => Next(_ => false);

    /// <summary>Takes the report of the step that starts the machine.</summary>
    public void AwaitStart(Lab lab)
    {
        if (NextStep().Result is { Outcome.Succeeded: false } start)
            throw new InputException($"{lab.Path}: its machine did not start.\n{start.Output.Text}".TrimEnd());
    }

    /// <summary>The next step's report. A worker that died has "exited", and one that hangs has timed out.</summary>
    public StepReport NextStep()
    {
        StepReport report = Next(ending => new StepReport(StepResult.Unfinished(ending), null, []));
        Array.ForEach(report.Inputs, InputFiles.Add);
        return report;
    }

    /// <param name="missing">Stands in for the report of a worker that has ended, or has timed out.</param>
    public T Next<T>(Func<Ending, T> missing)
    {
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < _longestWait)
        {
            // Its output can outlive it, held open by a process that a step started.
            bool exited = _process.HasExited;
            if (
                _answers.TryTake(out string? answer, exited ? 4 * Glance : Glance)
                && JsonSerializer.Deserialize<T>(answer) is { } report
            )
                return report;
            ExitDuty.HoldIfExiting();
            if (exited || _answers.IsCompleted)
                return missing(Ending.Exit);
        }
        return missing(Ending.TimedOut);
    }

    public void Dispose()
    {
        // With no more orders it leaves by itself, and tidies up if it is let.
        Try(_process.StandardInput.Close);
        _process.WaitForExit(Glance * 4);
        _ending.Dispose();
        _process.WaitForExit(Glance);
        _scratch?.Dispose();
        _process.Dispose();
    }

    private void Begin(WorkOrder order, TimeSpan longestWait)
    {
        _longestWait = longestWait;
        Try(() => _process.StandardInput.WriteLine(JsonSerializer.Serialize(order)));
        if (!_grades)
            Try(_process.StandardInput.Close);
    }

    private static void Try(Action write)
    {
        try
        {
            write();
        }
        catch (IOException)
        {
            // It has ended, which the wait for its report finds out.
        }
    }

    private static ProcessStartInfo StartInfo()
    {
        string host = Environment.ProcessPath ?? "dotnet";
        bool throughDotnet = Path.GetFileNameWithoutExtension(host) == "dotnet";
        return new ProcessStartInfo(
            host,
            throughDotnet ? [Path.Combine(AppContext.BaseDirectory, "vmsim.dll"), Worker.Argument] : [Worker.Argument]
        )
        {
            // A worker that is killed would leave the debugger's pipes in the temporary folder.
            Environment = { ["DOTNET_EnableDiagnostics"] = "0" },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
    }
}
