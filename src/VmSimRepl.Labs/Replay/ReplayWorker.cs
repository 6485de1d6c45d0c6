using System.Text.Json;

namespace VmSimRepl.Labs;

/// <summary>What the replaying process is to do. It is never told what the lab expects.</summary>
/// <param name="Mark">Starts each line of its answer, to tell those from anything that a step writes.</param>
/// <param name="Settings">The machine, by the names of the flags.</param>
/// <param name="MmuPath">The lab's MMU, if it has one.</param>
/// <param name="Steps">The code of each step.</param>
/// <param name="Timeout">How long each may run.</param>
/// <param name="Pictures">Whether to picture the machine after each.</param>
internal sealed record ReplayOrder(
    string Mark,
    Dictionary<string, string> Settings,
    string? MmuPath,
    string[] Steps,
    TimeSpan Timeout,
    bool Pictures
);

/// <summary>What came of one step. The first report is of starting the machine.</summary>
internal sealed record StepReport(Outcome Outcome, string Output, Picture? Picture = null);

/// <summary>
/// The child process that runs one lab's steps, so that nothing they do can reach the verdict or another lab.
/// </summary>
internal static class ReplayWorker
{
    public const string Argument = "--replay-worker";

    public static void Run()
    {
        ReplayOrder order = JsonSerializer.Deserialize<ReplayOrder>(Console.OpenStandardInput())
            ?? throw new InputException($"{Argument} is for vmsim's own use.");
        using var answers = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true };
        void Answer(StepReport report) => answers.Write($"\n{order.Mark}{JsonSerializer.Serialize(report)}\n");

        VmSimOptions options = MachineSetting.All.Aggregate(new VmSimOptions(), (sofar, setting) =>
            order.Settings.TryGetValue(setting.Name, out string? value) ? setting.Apply(sofar, value) : sofar
        );
        using var session = new Session(new MachineSetup(options, order.MmuPath), order.Timeout);
        session.Console.Quiet = true;
        PictureTaker? camera = order.Pictures ? new PictureTaker(sim) : null;

        foreach (string code in order.Steps.Prepend(":reset"))
        {
            var (outcome, output) = session.Replay(code, quiet: true);
            Answer(new StepReport(outcome, output, camera?.Take()));
            if (outcome.WasCutShort || outcome.Ending == Ending.Exit)
                break;
        }
    }
}
