namespace VmSimRepl.Cli.Tests;

/// <summary>Processes, through saved traces and the bundled lab.</summary>
public sealed class ProcessTests : Shell
{
    // Both processes read page 1, and then the first reads it again.
    private const string TakingTurns =
        "var child = sim.Spawn(); sim.Read(0x1000); sim.Switch(child); sim.Map(0x1000, 1); sim.Read(0x1000); "
        + "sim.Switch(1); sim.Read(0x1000);";

    [Fact]
    public void A_saved_trace_keeps_the_processes_apart()
    {
        Vmsim("eval", "--machine", "x86", "--save-trace", "a.trace", TakingTurns);
        const string Faults = """PageTrace.FromFile("a.trace").Run([1, 2], ["lru"]).Select(row => row.Faults)""";
        Assert.Equal("[3, 2]", Vmsim("eval", Faults).Output);
    }

    [Fact]
    public void A_recorded_trace_keeps_the_processes_apart()
    {
        string faults = $$"""
            PageTrace.Record(sim, () => { {{TakingTurns}} }).Run([1, 2], ["lru"]).Select(row => row.Faults)
            """;
        Assert.Equal("[3, 2]", Vmsim("eval", "--machine", "x86", faults).Output);
    }

    [Fact]
    public void The_labs_tasks_can_be_solved_with_what_the_lab_tells()
    {
        string lab = File.ReadAllText(Path.Join(Surroundings.Repository, "scripts/labs/6-processes.md"));
        Assert.Contains("\nnot yet", TaskOutputs(lab));

        string solved = Solve(
            lab,
            "Grow",
            """
            if (fault.Fault != FaultKind.Invalid || fault.Address < 0x10000) return false;
            if ((fault.Page + 1) * 4096 != sim.Regions[0].Start) return false;
            sim.Map(fault.Page * 4096, 4096);
            """
        );
        solved = Solve(
            solved,
            "CopyOnWrite",
            """
            if (fault.Fault != FaultKind.Protection) return false;
            var old = sim.Lookup(fault.Address).Frame;
            if (sim.Sharers(old) == 1) { sim.MapPage(fault.Page, old, "rw"); return true; }
            var copy = sim.TakeFrame();
            sim.WriteReal(copy * 4096, sim.ReadReal(old * 4096, 4096));
            sim.MapPage(fault.Page, copy, "rw");
            """
        );
        Assert.Equal(Enumerable.Repeat("ok", 8), TaskOutputs(solved).Split('\n').Select(line => line.Split(' ')[0]));
    }

    private static string Solve(string lab, string task, string body) =>
        lab.Replace(
            $"bool {task}(AccessResult fault)\n{{\n    return false;",
            $"bool {task}(AccessResult fault)\n{{\n{body}\nreturn true;"
        );

    private string TaskOutputs(string lab)
    {
        // A task is given its output only if it has an output block.
        string asking = lab.Replace("(Grow);\n```\n", "(Grow);\n```\n```output\n```\n")
            .Replace("(CopyOnWrite);\n```\n", "(CopyOnWrite);\n```\n```output\n```\n");
        Result result = Vmsim("replay", Folder.Write("a.md", asking), "--update");
        Assert.True(result.ExitCode == 0, result.Output + result.Errors);
        return string.Join(
            '\n',
            Folder.Read("a.md").Split("```output\n").TakeLast(2).Select(block => block.Split("\n```")[0])
        );
    }
}
