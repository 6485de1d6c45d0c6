namespace VmSimRepl.Labs;

/// <summary>A step, with the input and the files that the lab carries for it.</summary>
internal sealed record StepOrder(string Code, string Input, CarriedFile[] Files, StepKind Kind) : IStep;

/// <summary>One run of the steps: the student whose variant it uses, and the folder in which it runs.</summary>
internal sealed record StudentRun(string? Student, string Folder);

/// <summary>
/// A worker's answer for one step. <c>Inputs</c> are the files read so far, which must not be overwritten.
/// </summary>
internal sealed record StepReport(StepResult Result, string[] Inputs);

/// <summary>Steps for a worker to run. The worker is never told which outputs the lab expects.</summary>
/// <param name="Settings">The machine, by the names of the flags.</param>
/// <param name="Runs">The worker runs all the steps once for each of these.</param>
/// <param name="Steps">The steps. The first is a :reset, which starts the machine.</param>
internal sealed record ReplayOrder(
    Dictionary<string, string> Settings,
    string? MmuPath,
    StudentRun[] Runs,
    StepOrder[] Steps,
    TimeSpan Timeout
)
{
    public static ReplayOrder Of(Lab lab, IEnumerable<LabStep> steps, TimeSpan timeout) =>
        new(
            MachineSetting.Changed(lab.Setup.Options).ToDictionary(),
            lab.Setup.MmuPath,
            [new StudentRun(lab.Setup.Student, lab.Folder)],
            [
                new(":reset", "", lab.FirstFiles, StepKind.Compared),
                .. steps.Select(step => new StepOrder(step.Code, step.Input, step.Files, step.Kind)),
            ],
            timeout
        );

    /// <summary>The worker's side: reports on each step, up to the first that is stopped or asks to exit.</summary>
    public void Run(Action<StepReport> report, Func<string>? takePicture = null)
    {
        VmSimOptions options = MachineSetting.All.Aggregate(new VmSimOptions(), (sofar, setting) =>
            Settings.TryGetValue(setting.Name, out string? value) ? setting.Apply(sofar, value) : sofar
        );
        Environment.CurrentDirectory = Runs[0].Folder;
        using var session = new Session(new MachineSetup(options, MmuPath, Runs[0].Student), Timeout);
        session.Console.Quiet = true;

        foreach (var (index, (student, path)) in Runs.Index())
        {
            if (index > 0)
                session.RerunFor(student);
            var folder = LabFolder.Enter(path);
            StepResult RunStep(StepOrder step) => session.Replay(step, folder.Place(step.Files), quiet: true);
            foreach (StepResult result in StepLoop.Run(Steps, RunStep).Select(ran => ran.Result).OfType<StepResult>())
            {
                StepResult sent = result with { Sources = [], Picture = takePicture?.Invoke() };
                report(new StepReport(sent, takePicture is null ? [] : InputFiles.All));
                if (result.IsFatal)
                    return;
            }
        }
    }
}
