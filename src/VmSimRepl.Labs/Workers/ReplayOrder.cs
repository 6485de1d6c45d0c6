namespace VmSimRepl.Labs;

/// <summary>A step, with the input and the files that the lab carries for it.</summary>
internal sealed record StepOrder(string Code, string Input, CarriedFile[] Files, StepKind Kind = StepKind.Compared);

/// <summary>For whose variant, and in which folder, the steps are to run.</summary>
internal sealed record Seat(string? Student, string Folder);

/// <summary>What came of one step, and the files that have been read so far, which a page must not replace.</summary>
internal sealed record StepReport(StepResult Result, Picture? Picture, string[] Inputs);

/// <summary>Steps for a worker to run. It is never told what the lab expects.</summary>
/// <param name="Settings">The machine, by the names of the flags.</param>
/// <param name="MmuPath">The lab's MMU, if it has one.</param>
/// <param name="Seats">It runs all the steps at each, in turn.</param>
/// <param name="Steps">The steps, after one that starts the machine.</param>
/// <param name="Timeout">How long each may run.</param>
/// <param name="Pictures">Whether to picture the machine after each.</param>
internal sealed record ReplayOrder(
    Dictionary<string, string> Settings,
    string? MmuPath,
    Seat[] Seats,
    StepOrder[] Steps,
    TimeSpan Timeout,
    bool Pictures = false
)
{
    public static ReplayOrder Of(Lab lab, IEnumerable<LabStep> steps, TimeSpan timeout) =>
        new(
            MachineSetting.Changed(lab.Setup.Options).ToDictionary(),
            lab.Setup.MmuPath,
            [new Seat(lab.Setup.Student, lab.Folder)],
            [
                new(":reset", "", lab.FirstFiles),
                .. from step in steps
                where step.Kind != StepKind.Interrupted
                select new StepOrder(step.Code, step.Input, step.Files, step.Kind),
            ],
            timeout
        );

    /// <summary>Reports on each step, up to the first that is stopped or asks to exit.</summary>
    public void Run(Action<StepReport> report)
    {
        VmSimOptions options = MachineSetting.All.Aggregate(new VmSimOptions(), (sofar, setting) =>
            Settings.TryGetValue(setting.Name, out string? value) ? setting.Apply(sofar, value) : sofar
        );
        Environment.CurrentDirectory = Seats[0].Folder;
        using var session = new Session(new MachineSetup(options, MmuPath, Seats[0].Student), Timeout);
        session.Console.Quiet = true;
        PictureTaker? camera = Pictures ? new PictureTaker(sim) : null;

        foreach (var (index, (student, folder)) in Seats.Index())
        {
            if (index > 0)
                session.Reseat(student);

            // As the current folder it has no links in it.
            Environment.CurrentDirectory = folder;
            string[] spellings = [folder, Environment.CurrentDirectory];
            foreach (var (code, input, files, kind) in Steps)
            {
                StepResult result = session.Replay(code, input, CarriedFile.In(files, spellings), quiet: true, kind);
                report(new StepReport(result with { Sources = [] }, camera?.Take(), Pictures ? InputFiles.All : []));
                if (result.Outcome.WasCutShort || result.Outcome.Ending == Ending.Exit)
                    return;
            }
        }
    }
}
