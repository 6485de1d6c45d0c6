namespace VmSimRepl.Cli.Tests;

public sealed class ReplayTests : Shell
{
    public static TheoryData<string> ReleasedRecordings =>
        [
            .. Directory
                .GetFiles(Recordings, "*.md", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Recordings, path)),
        ];

    private static string Recordings =>
        Path.Combine(Surroundings.Repository, "tests", "VmSimRepl.Cli.Tests", "Recordings");

    [Fact]
    public void A_recording_replays_from_anywhere_and_a_forgery_does_not()
    {
        Folder.Write("util.csx", "uint Where() => sim.Translate(0x1234);");
        Directory.CreateDirectory(Folder["labs"]);
        Variables["VMSIM_REAL_MEM_SIZE"] = "5M";
        Piped(
            ":load util.csx\n:trace on\nWhere()\nnothing\n:reset\nsim.Write(0, new byte[2 << 20]);\n",
            "--record",
            "labs/a.md"
        );

        Variables["VMSIM_REAL_MEM_SIZE"] = "64M";
        Folder.Write("labs/forged.md", Folder.Read("labs/a.md").Replace("(4194868)", "(4194869)"));
        Result result = Vmsim("replay", "labs/forged.md", "labs/a.md");
        Assert.Equal(1, result.ExitCode);
        Assert.Matches(
            @"(?s)^labs/forged.md:19: .*- 0x00400234 \(4194869\)\n.*\+ 0x00400234 \(4194868\)\n.*labs/a.md: ok, 6 steps verified$",
            result.Output
        );
    }

    [Fact]
    public void No_step_can_turn_a_failure_into_a_pass_or_stop_another_file()
    {
        Folder.Write("exit.md", Step("Environment.Exit(0);") + Step("1", "2"));
        Folder.Write("kill.md", Step("typeof(Environment).GetMethod(\"Exit\").Invoke(null, [0]);"));
        Folder.Write(
            "good.md",
            Step("Console.ReadLine()", "null") + Step("for (;;) { }").Replace("csharp", "csharp interrupted")
        );
        Result result = Vmsim("replay", "exit.md", "kill.md", "good.md");
        Assert.Equal(1, result.ExitCode);
        Assert.Matches(
            "(?s)exit.md:1: this step ended the process.*kill.md:1: this step ended the process.*good.md: ok",
            result.Output
        );
        Assert.Contains("good.md:7: skipped", result.Errors);
    }

    [Fact]
    public void A_timeout_names_the_step_and_blocks_an_update()
    {
        string text = Step("1") + Step("for (;;) { }");
        Result result = Vmsim("replay", Folder.Write("a.md", text), "--update", "--timeout", "2");
        Assert.Equal((124, text), (result.ExitCode, Folder.Read("a.md")));
        Assert.Contains("a.md:4: this step was still running", result.Output);
    }

    [Fact]
    public void A_killed_session_resumes_and_is_never_overwritten()
    {
        Piped(
            "var kept = 40;\nsim.Write(8, 2);\nSystem.Diagnostics.Process.GetCurrentProcess().Kill();\n",
            "--frames",
            "2",
            "--record",
            "a.md"
        );
        Assert.Equal(2, Piped("1", "--record", "a.md").ExitCode);
        Assert.Equal(2, Piped("1", "--resume", "a.md", "--frames", "3").ExitCode);
        Assert.Equal("44", Piped("kept + sim.Read<int>(8) + sim.Options.Frames", "--resume", "a.md").Output);
        Assert.Equal("a.md: ok, 3 steps verified", Vmsim("replay", "a.md").Output);
    }

    [Fact]
    public void Update_fills_in_outputs()
    {
        Assert.Equal(0, Vmsim("replay", Folder.Write("a.md", Step("6 * 7") + "The  end."), "--update").ExitCode);
        Assert.Equal(Step("6 * 7", "42") + "The  end.", Folder.Read("a.md"));
    }

    [Fact]
    public void Update_names_a_step_that_now_fails_and_fills_in_a_varying_output_once()
    {
        Folder.Write(
            "a.md",
            Step("1") + Step("Guid.NewGuid()").Replace("csharp", "csharp varies") + Step("sim.Wirte()")
        );
        Assert.Contains("a.md:13: this step now ends in an error", Vmsim("replay", "a.md", "--update").Errors);
        string filled = Folder.Read("a.md");
        Assert.Equal(
            new(0, "a.md: ok, 2 steps verified, and 1 run but not compared", ""),
            Vmsim("replay", "a.md", "--update")
        );
        Assert.Equal(filled, Folder.Read("a.md"));
    }

    [Theory]
    [InlineData("interrupted")]
    [InlineData("varies")]
    [InlineData("skip")]
    public void A_lab_in_which_nothing_was_verified_fails(string mark)
    {
        Result result = Vmsim("replay", Folder.Write("a.md", $"```csharp {mark}\n1\n```\n"));
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("no step was verified", result.Output);
    }

    [Fact]
    public void A_hand_in_verifies_alone_with_its_MMU_and_its_input_also_through_a_linked_folder()
    {
        Surroundings.Require("ln");
        Folder.Write("mmu.csx", "sim.Mmu = _ => 7;");
        Piped("Console.ReadLine()\nAda\nsim.Translate(0)\n", "--mmu", "mmu.csx", "--record", "a.md");
        Folder.Write("far/away/b.md", Folder.Read("a.md"));
        Folder.Write("far/away/mmu.csx", "someone else's");
        Directory.CreateSymbolicLink(Folder["link"], Folder["far/away"]);
        Assert.Equal(new(0, "link/b.md: ok, 2 steps verified", ""), Vmsim("replay", "link/b.md"));

        Result resumed = Piped("sim.Translate(0)", "--resume", "link/b.md");
        Assert.Equal("0x00000007 (7)", resumed.Output);
        Assert.Contains("mmu.csx has changed", resumed.Errors);
    }

    [Fact]
    public void What_undo_runs_again_is_not_in_the_saved_trace()
    {
        Piped("sim.Read(0);\nsim.Write(8, 1);\n:undo\n", "--save-trace", "t");
        Assert.Equal("00000000 R\n00000008 W\n", Folder.Read("t"));
    }

    // Never update these files: a release that cannot replay one has broken the labs stored with an earlier release.
    [Theory]
    [MemberData(nameof(ReleasedRecordings))]
    public void A_recording_made_by_a_release_still_replays(string name)
    {
        Result result = Vmsim("replay", Path.Combine(Recordings, name));
        Assert.True(result.ExitCode == 0, result.Output + result.Errors);
    }

    private static string Step(string code, string? output = null) =>
        $"```csharp\n{code}\n```\n" + (output is null ? "" : $"```output\n{output}\n```\n");
}
