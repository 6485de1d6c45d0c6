namespace VmSimRepl.Mmus.Tests;

/// <summary>
/// The MMUs here are written in what C and C# have in common, so that each is checked in both languages.
/// </summary>
public sealed class CheckerTests : IDisposable
{
    private const string Correct = """
        uint upperAt = UPT + (a >> 22) * 4;
        uint upper = Read(upperAt);
        if (upper == 0) { Fault(a); return T(a); }
        uint lowerAt = upper + ((a >> 12) & 0x3ff) * 4;
        uint lower = Read(lowerAt);
        if (lower == 0) { Fault(a); return T(a); }
        return lower | (a & 0xfff);
        """;

    private static readonly string[] Languages = ["csx", "c"];

    private static readonly string[] CorrectBodies =
    [
        Correct,
        // Reads again instead of recursing, and talks.
        """
            Say(a);
            if (Read(UPT + a / 0x400000 * 4) == 0) Fault(a);
            uint at = Read(UPT + a / 0x400000 * 4) + a / 4096 % 1024 * 4;
            if (Read(at) == 0) Fault(a);
            return Read(at) + a % 4096;
            """,
        // Loops, follows a UPT entry of 0 into real page 0, and faults on the page's first address.
        """
            for (;;) {
                uint frame = Read(Read(UPT + ((a >> 20) & 0xffc)) + ((a >> 10) & 0xffc));
                if (frame != 0) return frame + (a << 20 >> 20);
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

    private static readonly (string Kind, string Right, string Wrong)[] Slips =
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
        ("none", "lower | (a & 0xfff)", "(lower | (a & 0xfff)) ^ 0x54"),
    ];

    private readonly TempFolder _folder = new();

    public static TheoryData<string, int> CorrectMmus =>
        [.. Languages.SelectMany(language => CorrectBodies.Select((_, i) => (language, i)))];

    public static TheoryData<string, string, string, string> WrongMmus =>
        [.. Languages.SelectMany(language => Slips.Select(slip => (language, slip.Kind, slip.Right, slip.Wrong)))];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(CorrectMmus))]
    public void A_correct_MMU_passes_however_it_is_written(string language, int style) =>
        Assert.All(Check(language, CorrectBodies[style]), result =>
            Assert.Equal((CheckStatus.Passed, null), (result.Status, result.Symptom))
        );

    [Theory]
    [MemberData(nameof(WrongMmus))]
    public void Each_mistake_gets_its_own_diagnosis(string language, string kind, string right, string wrong)
    {
        List<CheckResult> results = Check(language, Correct.Replace(right, wrong));
        Assert.False(CheckReport.Passed(results));
        Assert.Equal(kind, CheckReport.Chief(results)?.Review?.Diagnosis?.Kind ?? "none");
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
        List<CheckResult> results = Check(language, body);
        Assert.Contains(symptom, CheckReport.Chief(results)?.Symptom);
        Assert.All(results, result => Assert.InRange(result.Printed.Length, 0, 5000));
    }

    [Theory]
    [InlineData("a & 0xfff", "a & 0x3ff", "the low 10 bits")]
    [InlineData("(a >> 22)", "(uint)((int)a >> 22)", "upper index is -512")]
    [InlineData("Read(lowerAt)", "sim.ReadReal<byte>(lowerAt)", "1 byte at 0x000020ac")]
    public void The_advice_fits_the_evidence(string right, string wrong, string advice) =>
        Assert.Contains(
            advice,
            CheckReport.Chief(Check("csx", Correct.Replace(right, wrong)))?.Review?.Diagnosis?.Advice
        );

    [Fact]
    public void C_that_returns_its_retry_only_by_luck_fails_with_the_compilers_warning()
    {
        List<CheckResult> results = Check(
            "c",
            """
            uint upper = Read(UPT + (a >> 22) * 4), lower = upper ? Read(upper + (a >> 12 & 1023) * 4) : 0;
            if (lower) return lower | (a & 0xfff);
            Fault(a);
            T(a);
            """
        );
        Assert.Equal("dropped-retry", CheckReport.Chief(results)?.Review?.Diagnosis?.Kind);
        Assert.Contains("return-type", results[0].Printed);
    }

    [Fact]
    public void Headers_beside_a_C_file_win_over_ours()
    {
        _folder.Write("mmu.h", "#include \"vmsim.h\"\n#define OFFSET_MASK 0xfff\n");
        Assert.True(CheckReport.Passed(Check("c", Correct.Replace("0xfff", "OFFSET_MASK"))));
    }

    [Fact]
    public void A_file_that_installs_no_MMU_fails() =>
        Assert.Equal(
            "It installs no MMU.",
            CheckReport.Chief(Checker.Run(_folder.Write("none.csx", "var x = 1;")))?.Symptom
        );

    [Fact]
    public void The_report_marks_the_first_step_that_differs() =>
        Assert.EndsWith(
            """
            Your MMU was given 0x0002b000, in a mapped page. It retries without end: it was
            stopped after 20 faults.

                your MMU                       a correct MMU
                read 0x00001000: 0x00002000    read 0x00001000: 0x00002000
            ->  read 0x0000202b: 0x00000000    read 0x000020ac: 0x00400000
                fault 0x0002b000               return 0x00400000
                read 0x00001000: 0x00002000
                read 0x0000202b: 0x00000000
                fault 0x0002b000
                read 0x00001000: 0x00002000
                ...

            It read 0x0000202b, which is table + index. Entries are 4 bytes each, so the
            LPT entry is at table + index * 4, here 0x00002000 + 43 * 4.
            """,
            Views.Ink.Strip(string.Join('\n', CheckReport.Text(Check("csx", Correct.Replace(" * 4", "")))))
        );

    private List<CheckResult> Check(string language, string body)
    {
        if (language == "c")
            Surroundings.Require("cc");
        return Checker.Run(
            _folder.Write(
                $"mmu.{language}",
                language == "c"
                    ? $$"""
                    #include <assert.h>
                    #include <stdio.h>
                    #include <stdlib.h>
                    #include "mmu.h"
                    #define uint uint32_t
                    #define T mmu_translate
                    #define Fault vmsim_map_fault
                    #define Say(a) printf("at %x\n", a)
                    uint UPT, lastPage, lastFrame;
                    void mmu_init(vmsim_addr_t table) { UPT = table; }
                    uint Read(uint at) { pt_entry_t entry; vmsim_read_real(&entry, at, sizeof entry); return entry; }
                    uint T(uint a) { {{body}} }
                    """
                    : $$"""
                    uint UPT = sim.UpperTable, lastPage, lastFrame;
                    uint Read(uint at) => sim.ReadReal(at);
                    void Fault(uint a) => sim.MapFault(a);
                    void Say(uint a) => Console.WriteLine(a);
                    uint T(uint a) { {{body}} }
                    sim.Mmu = T;
                    """
            )
        );
    }
}
