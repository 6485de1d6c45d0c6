using VmSimRepl.Grading;
using VmSimRepl.Mmus;

namespace VmSimRepl.Labs.Tests;

/// <summary>Sessions that run in an empty folder of their own.</summary>
public abstract class SessionFixture : IDisposable
{
    private readonly string _before = Environment.CurrentDirectory;

    private protected SessionFixture() => Environment.CurrentDirectory = Folder.Root;

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Environment.CurrentDirectory = _before;
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs a session that is recorded in a.md.</summary>
    private protected static Printed Record(Action<Session> work, string? mmu = null, TimeSpan? timeout = null) =>
        Printed.By(() =>
        {
            using var session = new Session(
                new MachineSetup(new(), mmu is null ? null : Path.GetFullPath(mmu)),
                timeout
            );
            Assert.True(session.Start([]).Succeeded);
            session.Journal.Record("a.md");
            work(session);
            session.Journal.Flush();
        });

    private protected static Printed Resume(Action<Session> work) =>
        Printed.By(() =>
        {
            Lab lab = LabReader.Read("a.md");
            using var session = new Session(lab.Setup);
            Assert.True(LiveReplay.Start(lab, session).Succeeded);
            Assert.DoesNotContain(LiveReplay.Run(lab, session), step => step.IsFatal);
            session.Journal.Resume(lab);
            work(session);
        });

    private protected static void Type(Session session, params string[] inputs) =>
        Array.ForEach(inputs, input => session.Submit(input));

    private protected static IEnumerable<string> RecordedCode() =>
        LabReader.Read("a.md").Steps.Select(step => step.Code);

    /// <summary>
    /// Runs a copy of a.md, alone in another folder, just as <c>vmsim grade</c> does. It must verify.
    /// </summary>
    private protected static List<ReplayedStep> VerifyElsewhere()
    {
        using var far = new TempFolder();
        Lab lab = LabReader.Read(far.Write("hand in/renamed.md", File.ReadAllBytes("a.md")));
        WorkerProcess.Host = "dotnet";
        using var slot = new WorkerSlot();
        List<ReplayedStep> steps =
        [
            .. new StepRunner(lab, Replayer.DefaultTimeout).Run(null, lab.Steps, step => step.Code, slot).Values,
        ];
        Assert.All(
            steps,
            step => Assert.True(step.Status is StepStatus.Matches or StepStatus.Skipped, StepMarks.Trouble(step))
        );
        Assert.Equal(lab.Steps.Count, steps.Count);
        return steps;
    }
}
