namespace VmSimRepl.Labs.Tests;

public sealed class UndoTests : SessionFixture
{
    [Fact]
    public void Undo_takes_back_variables_functions_statics_the_machine_and_the_recording()
    {
        string before = "";
        Printed printed = Record(session =>
        {
            Type(session, "var n = 1; static int s = 1; int F() => 1;", "sim.Write(0, 5);", ":note Kept.");
            before = Folder.Read("a.md");
            Type(session, "n = s = 2; sim.Write(0x800000, 6); sim.Write(0, 7);", "int F() => 2; var late = 1;");
            Type(session, ":trace on", ":undo", ":undo", ":undo");
            Assert.Equal(before, Folder.Read("a.md"));
            Type(
                session,
                "(n, s, F(), sim.Read<int>(0), sim.Stats.PageFaults)",
                "class A { } typeof(A).FullName",
                "late"
            );
        });
        Assert.Equal("(1, 1, 1, 5, 1)\n\"Submission4+A\"", printed.Output);
        Assert.Contains("The name 'late' does not exist", printed.Errors);
        VerifyElsewhere();
    }

    [Fact]
    public void Earlier_steps_get_the_files_and_input_that_they_had_and_print_nothing()
    {
        Folder.Write("util.csx", "int v = 1;");
        Printed printed = Record(session =>
        {
            session.Console.Input.Source = new StringReader("Ada\nBob\n");
            Type(session, ":load util.csx", "var name = Console.ReadLine(); v");
            Folder.Write("util.csx", "int v = 2;");
            Type(session, ":load util.csx", ":undo", "name + v + Console.ReadLine()");
            Assert.Single(LabReader.Read("a.md").Carried);
            Type(session, ":load util.csx", "v");
        });
        Assert.Equal("1\n\"Ada1Bob\"\n2", printed.Output);
        VerifyElsewhere();
    }

    [Fact]
    public void A_reset_can_be_taken_back_to_the_MMU_that_was_running()
    {
        Folder.Write("mmu.csx", "sim.Mmu = _ => 1;");
        Printed printed = Record(
            session =>
            {
                Type(session, "var kept = 10;");
                Folder.Write("mmu.csx", "sim.Mmu = _ => 2;");
                Type(session, ":reset", "1;", ":undo", "(int)sim.Translate(0)", ":undo", ":undo");
                File.Delete("mmu.csx");
                Type(session, ":reset", "kept + sim.Translate(0)");
            },
            mmu: "mmu.csx"
        );
        Assert.Equal("2\n11", printed.Output);
        VerifyElsewhere();
    }

    [Fact]
    public void A_reset_that_loses_the_MMU_says_so_and_can_be_taken_back()
    {
        Folder.Write("mmu.csx", "sim.Mmu = _ => 1;");
        Printed printed = Record(
            session =>
            {
                Folder.Write("mmu.csx", "broken(");
                Type(session, ":reset", ":undo", "(int)sim.Translate(0)");
            },
            mmu: "mmu.csx"
        );
        Assert.Contains("The built-in MMU stands in", printed.Errors);
        Assert.Equal("1", printed.Output);
    }

    [Fact]
    public void A_stopped_step_can_be_taken_back_and_is_never_run_again()
    {
        Printed printed = Record(
            session =>
            {
                const string Endless = "n = 5; var lost = 1; for (;;) { }";
                Type(session, "var n = 1;", Endless, ":undo", "n", Endless, "var m = 2;", "m++;", ":undo", "n + m");
            },
            timeout: TimeSpan.FromSeconds(1)
        );
        Assert.Equal("1\n3", printed.Output);
        Assert.Single(Folder.Read("a.md").Split('\n'), LabStep.InterruptedCaption);
        VerifyElsewhere();
    }

    [Fact]
    public void Undo_says_when_a_step_comes_out_differently_or_there_is_none()
    {
        Printed printed = Record(session => Type(session, ":undo", "Guid.NewGuid()", "1", ":undo"));
        Assert.Matches("(?s)no step to take back.*printed something else.*NewGuid.*Took back: 1", printed.Errors);
    }

    [Fact]
    public void Undo_reaches_into_a_resumed_lab_and_leaves_its_prose()
    {
        Folder.Write("a.md", "# Lab\r\n\r\n```cs\r\n1\r\n```\r\nIt prints:\r\n```output\r\n1\r\n```\r\n\r\nEnd.\r\n");
        Resume(session => Type(session, ":undo"));
        Assert.Equal("# Lab\r\n\r\nIt prints:\r\n\r\nEnd.\r\n", Folder.Read("a.md"));
    }
}
