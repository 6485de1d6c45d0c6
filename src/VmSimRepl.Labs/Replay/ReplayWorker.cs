using System.Text.Json;

namespace VmSimRepl.Labs;

/// <summary>What the replaying process is to do. It is never told what the lab expects.</summary>
/// <param name="Mark">Starts each line of its answer, to tell those from anything that a step writes.</param>
/// <param name="Settings">The machine, by the names of the flags.</param>
/// <param name="MmuPath">The lab's MMU, if it has one.</param>
/// <param name="Folder">The lab's folder, as that path spells it.</param>
/// <param name="Steps">The steps, after one that starts the machine.</param>
/// <param name="Timeout">How long each may run.</param>
/// <param name="Pictures">Whether to picture the machine after each.</param>
internal sealed record ReplayOrder(
    string Mark,
    Dictionary<string, string> Settings,
    string? MmuPath,
    string Folder,
    StepOrder[] Steps,
    TimeSpan Timeout,
    bool Pictures
);

/// <summary>A step, with the input and the files that the lab carries for it.</summary>
internal sealed record StepOrder(string Code, string Input, CarriedFile[] Files);

/// <summary>What came of one step, and the files that have been read so far, which a page must not replace.</summary>
internal sealed record StepReport(StepResult Result, Picture? Picture, string[] Inputs);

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

        foreach (var (code, input, files) in order.Steps)
        {
            StepResult result = session.Replay(
                code,
                input,
                CarriedFile.In(files, order.Folder, session.Home),
                quiet: true
            );
            Answer(new StepReport(result with { Sources = [] }, camera?.Take(), InputFiles.All));
            if (result.Outcome.WasCutShort || result.Outcome.Ending == Ending.Exit)
                break;
        }
    }
}
