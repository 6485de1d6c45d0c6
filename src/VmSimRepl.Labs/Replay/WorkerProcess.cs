using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace VmSimRepl.Labs;

/// <summary>The parent's side of a <see cref="ReplayWorker"/>.</summary>
internal sealed class WorkerProcess : IDisposable
{
    // The worker keeps the time limit itself. This is for one that cannot, and leaves time to start and compile.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(500);

    private readonly BlockingCollection<string> _answers = [];
    private readonly ScratchFolder? _scratch = ScratchFolder.TryCreate();
    private readonly Process _process;
    private readonly ExitDuty _ending;
    private readonly TimeSpan _timeout;

    public WorkerProcess(Lab lab, TimeSpan timeout, bool pictures)
    {
        var order = new ReplayOrder(
            Guid.NewGuid().ToString(),
            MachineSetting.Changed(lab.Setup.Options).ToDictionary(),
            lab.Setup.MmuPath,
            lab.Folder,
            [
                new(":reset", "", lab.FirstFiles),
                .. from step in lab.Steps
                where step.Kind != StepKind.Interrupted
                select new StepOrder(step.Code, step.Input, step.Files),
            ],
            timeout,
            pictures
        );
        _timeout = timeout;
        _process = new Process { StartInfo = StartInfo(lab.Folder) };
        _process.OutputDataReceived += (_, line) =>
        {
            if (line.Data is null)
                _answers.CompleteAdding();
            else if (line.Data.StartsWith(order.Mark, StringComparison.Ordinal))
                _answers.Add(line.Data[order.Mark.Length..]);
        };
        _process.StartInfo.Environment[ScratchFolder.ParentVariable] = _scratch?.Path;
        _ending = ExitDuty.Starting(_process);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        using StreamWriter input = _process.StandardInput;
        JsonSerializer.Serialize(input.BaseStream, order);
    }

    /// <summary>The next step's report. A worker that died has "exited", and one that hangs has timed out.</summary>
    public StepReport Next()
    {
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < _timeout + Patience)
        {
            // Its output can outlive it, held open by a process that a step started.
            bool exited = _process.HasExited;
            if (
                _answers.TryTake(out string? answer, Glance)
                && JsonSerializer.Deserialize<StepReport>(answer) is { } report
            )
            {
                Array.ForEach(report.Inputs, InputFiles.Add);
                return report;
            }
            ExitDuty.HoldIfExiting();
            if (exited || _answers.IsCompleted)
                return new StepReport(StepResult.Unfinished(Ending.Exit), null, []);
        }
        return new StepReport(StepResult.Unfinished(Ending.TimedOut), null, []);
    }

    public void Dispose()
    {
        // It leaves by itself after its last step, and tidies up if it is let.
        _process.WaitForExit(Glance * 4);
        _ending.Dispose();
        _scratch?.Dispose();
        _process.Dispose();
    }

    private static ProcessStartInfo StartInfo(string folder)
    {
        string host = Environment.ProcessPath ?? "dotnet";
        bool throughDotnet = Path.GetFileNameWithoutExtension(host) == "dotnet";
        return new ProcessStartInfo(
            host,
            throughDotnet
                ? [Path.Combine(AppContext.BaseDirectory, "vmsim.dll"), ReplayWorker.Argument]
                : [ReplayWorker.Argument]
        )
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
    }
}
