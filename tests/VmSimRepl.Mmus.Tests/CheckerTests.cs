namespace VmSimRepl.Mmus.Tests;

public sealed class CheckerTests : MmuFixture
{
    private static readonly string[] CorrectBodies =
    [
        Correct,
        // Reads the entries again instead of recursing, and prints.
        """
            Say(a);
            if (Read(UPT + a / 0x400000 * 4) == 0) Fault(a);
            uint at = Read(UPT + a / 0x400000 * 4) + a / 4096 % 1024 * 4;
            if (Read(at) == 0) Fault(a);
            return Read(at) + a % 4096;
            """,
        // Loops, tests the UPT entry only after following it, and faults on the page's first address.
        """
            for (;;) {
                uint table = Read(UPT + ((a >> 20) & 0xffc)), frame = Read(table + ((a >> 10) & 0xffc));
                if (table != 0 && frame != 0) return frame + (a << 20 >> 20);
                Fault(a & 0xfffff000);
            }
            """,
        // Remembers its last translation.
        """
            if (lastFrame != 0 && lastPage == a >> 12) return lastFrame | (a & 0xfff);
            uint upper = Read(UPT + (a >> 22) * 4);
            lastFrame = upper == 0 ? 0 : Read(upper + (a << 10 >> 22) * 4);
            lastPage = a >> 12;
            if (lastFrame == 0) Fault(a);
            return T(a);
            """,
    ];

    private static readonly (string Kind, string Right, string Wrong)[] Mutations =
    [
        ("dropped-retry", "return T(a);", "T(a);"),
        ("dropped-retry", "(upper == 0) { Fault(a); return T(a); }", "(upper == 0) Fault(a);"),
        ("unmasked-index", "((a >> 12) & 0x3ff)", "(a >> 12)"),
        ("scaled-table", "UPT + (a >> 22) * 4", "(UPT + (a >> 22)) * 4"),
        ("scaled-table", "upper + ((a >> 12) & 0x3ff) * 4", "(upper + ((a >> 12) & 0x3ff)) * 4"),
        ("unscaled-index", " * 4", ""),
        ("unscaled-index", "(a >> 22) * 4", "(a >> 22)"),
        ("address-not-content", "lower == 0", "lowerAt == 0"),
        ("address-not-content", "Read(", "("),
        ("address-not-content", "Read(lowerAt)", "lowerAt"),
        ("wrong-field", ">>", "<<"),
        ("wrong-field", "(a >> 12) & 0x3ff", "a & 0x3ff"),
        ("wrong-field", "(a >> ", "(UPT >> "),
        ("wrong-field", "(a >> 22)", "(uint)((int)a >> 22)"),
        ("fault-on-entry", "(lower == 0) { Fault(a);", "(lower == 0) { Fault(lower);"),
        ("wrong-table", "upper + (", "UPT + ("),
        ("wrong-join", "lower | (", "lower & ("),
        ("wrong-join", "lower | (a & 0xfff)", "lower + ((a >> 12) & 0x3ff) + (a & 0xfff)"),
        ("wrong-join", "a & 0xfff", "a & 0x3ff"),
        ("needless-fault", "uint upperAt", "Fault(a); uint upperAt"),
        ("fixed-table", "UPT", "0x1000"),
        ("wrong-join", "lower | (a & 0xfff)", "(lower | (a & 0xfff)) ^ 0x54"),
        ("address-not-content", "if (upper == 0) { Fault(a); return T(a); }", ""),
        ("fault-on-wrong-address", "Fault(a)", "Fault(a >> 22)"),
        ("entry-size", " * 4", " * 8"),
        ("no-table", "upper + (", "("),
        ("lost-bits", "upper + (", "(upper & 0xffffff) + ("),
        ("none", "upper + (", "upper + 5000 + ("),
    ];

    public static TheoryData<string, int> CorrectMmus =>
        [.. Languages.SelectMany(language => CorrectBodies.Select((_, i) => (language, i)))];

    public static TheoryData<string, string, string, string> WrongMmus =>
        [.. Languages.SelectMany(language => Mutations.Select(each => (language, each.Kind, each.Right, each.Wrong)))];

    [Theory]
    [MemberData(nameof(CorrectMmus))]
    public void A_correct_MMU_passes_however_it_is_written(string language, int style) =>
        Assert.All(Check(language, CorrectBodies[style]).Results, result =>
            Assert.Equal((CheckStatus.Passed, null), (result.Status, result.Symptom))
        );

    [Theory]
    [MemberData(nameof(WrongMmus))]
    public void Each_mistake_gets_its_own_diagnosis(string language, string kind, string right, string wrong)
    {
        Diagnosis? diagnosis = Check(language, Correct.Replace(right, wrong)).MainFailure?.Diagnosis;
        Assert.NotEmpty(diagnosis?.Advice ?? "");
        Assert.Equal(kind, diagnosis?.Kind ?? "none");
    }

    [Theory]
    [InlineData("csx", "for (;;) { try { Fault(a); } catch { } }", "retries without end")]
    [InlineData("csx", "for (;;) { }", "hangs")]
    [InlineData("csx", "return T(a) + 1;", "calls itself without end")]
    [InlineData("csx", "Environment.Exit(0); return 0;", "Environment.Exit")]
    [InlineData("csx", "return a / (a - a);", "DivideByZeroException")]
    [InlineData("csx", "sim.WriteReal(0, 1); return 0;", "wrote to real memory")]
    [InlineData("csx", "return sim.Read(a);", "sim.ReadReal")]
    [InlineData("csx", "return a +;", "does not compile")]
    [InlineData("c", "for (;;) Fault(a);", "retries without end")]
    [InlineData("c", "for (;;) Say(a);", "hangs")]
    [InlineData("c", "return T(a) + 1;", "calls itself without end")]
    [InlineData("c", "exit(0);", "called exit(0)")]
    [InlineData("c", "assert(a == 1); return 0;", "assert failed")]
    [InlineData("c", "return *(uint *)(size_t)UPT;", "segmentation fault")]
    [InlineData("c", "vmsim_read_real(NULL, UPT, 4); return 0;", "segmentation fault")]
    [InlineData("c", "return a +;", "does not compile")]
    public void An_MMU_that_cannot_finish_gets_a_verdict(string language, string body, string symptom)
    {
        CheckRun run = Check(language, body);
        Assert.Contains(symptom, run.MainFailure?.Symptom);
        Assert.NotEmpty(run.MainFailure?.Diagnosis?.Advice ?? "");
        Assert.All(run.Results, result => Assert.InRange(result.Printed.Length, 0, 5000));
    }

    [Fact]
    public void C_that_returns_its_retry_only_by_luck_fails_with_the_compilers_warning()
    {
        CheckRun run = Check(
            "c",
            """
            uint upper = Read(UPT + (a >> 22) * 4), lower = upper ? Read(upper + (a >> 12 & 1023) * 4) : 0;
            if (lower) return lower | (a & 0xfff);
            Fault(a);
            T(a);
            """
        );
        Assert.Equal("dropped-retry", run.MainFailure?.Diagnosis?.Kind);
        Assert.Contains("return-type", run.Results[0].Printed);
    }

    [Fact]
    public void Headers_beside_a_C_file_win_over_ours()
    {
        Folder.Write("mmu.h", "#include \"vmsim.h\"\n#define OFFSET_MASK 0xfff\n");
        Assert.True(Check("c", Correct.Replace("0xfff", "OFFSET_MASK")).Passed);
    }

    [Fact]
    public void A_file_that_installs_no_MMU_fails() =>
        Assert.Equal(
            "It installs no MMU.",
            Checker.Run(Folder.Write("none.csx", "var x = 1;")).MainFailure?.Symptom
        );

    [Fact]
    public void A_helper_may_have_a_name_from_libc()
    {
        Surroundings.Require("objcopy");
        Folder.Write("mmu.h", "#include \"vmsim.h\"\nint read(int x) { return x; }\nint kill, open, mmap;\n");
        Assert.True(Check("c", Correct).Passed);
    }
}
