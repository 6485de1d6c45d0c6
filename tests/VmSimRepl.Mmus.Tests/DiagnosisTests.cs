using VmSimRepl.Views;

namespace VmSimRepl.Mmus.Tests;

public sealed class DiagnosisTests : MmuFixture
{
    private const string Held = "That held for all";

    [Theory]
    [InlineData("0x3ff", "0x3f", "lower index uses bits 17-12 of the address; it should use 21-12")]
    [InlineData("a & 0xfff", "a & 0x3ff", "offset uses bits 9-0")]
    [InlineData("a & 0xfff", "a & 0xf0f", "offset uses bits 11-8 and bits 3-0")]
    [InlineData("((a >> 12) & 0x3ff)", "(a >> 12 != 0 ? 1u : 0u)", "lower index is 1 whatever the address")]
    [InlineData("(a >> 22)", "(uint)((int)a >> 22)", "signed int")]
    [InlineData("((a >> 12) & 0x3ff)", "(uint)((int)(a << 10) >> 22)", "Bit 21 makes its index negative")]
    [InlineData("(a >> 22)", "(a & 0xffc00000)", "not shifted down")]
    [InlineData("UPT + (a >> 22) * 4", "UPT * 4", "multiplies the table's address by 4")]
    [InlineData("UPT + (", "UPT - (", @"table \+ index \* -4")]
    [InlineData(" * 4", "", @"The lower index is 43.*table \+ index,")]
    public void A_cause_is_measured(string right, string wrong, string cause) =>
        Assert.Matches($"{cause}.*{Held}", AdviceFor(Correct.Replace(right, wrong)));

    [Theory]
    [InlineData("a & 0xfff", "a % 0xfff", "which is the frame + 0x02b. The offset of 0x0002b000 is 0x000.")]
    [InlineData("((a >> 12) & 0x3ff)", "((a >> 12) % 0x3ff)", "which is entry 1 of the LPT. The lower index is 0,")]
    [InlineData("((a >> 12) & 0x3ff)", "(a == 0x2b000 ? 63 : (a >> 12) & 0x3ff)", "entry 63 of the LPT")]
    [InlineData("UPT + (a >> 22) * 4", "0x4000", "It read 0x00004000, which is not in the UPT.")]
    [InlineData("a >> ", "a * 2 >> ", "which is entry 86 of the LPT. The lower index is 43,")]
    public void Where_no_cause_holds_for_many_addresses_only_the_facts_are_stated(
        string right,
        string wrong,
        string facts
    )
    {
        string advice = AdviceFor(Correct.Replace(right, wrong));
        Assert.Contains(facts, advice);
        Assert.DoesNotContain(Held, advice);
    }

    [Theory]
    [InlineData("return 0;", "as the starter does")]
    [InlineData("return sim.ReadReal<byte>(UPT);", "1 byte at 0x00001000")]
    [InlineData("return a & 0xfff;", "It never reads real memory.")]
    [InlineData("if (a >> 12 == lastPage) return lastFrame | a & 0xfff;\n" + Correct, "If it remembers results")]
    public void Other_advice_fits_its_evidence(string body, string advice) => Assert.Contains(advice, AdviceFor(body));

    [Theory]
    [InlineData("csx", "(lower == 0) { Fault(a);", "(lower == 0) { Fault(0);", 106)]
    [InlineData("c", "(lower == 0) { Fault(a);", "(lower == 0) { Fault(0);", 106)]
    [InlineData("csx", "lower | (a & 0xfff)", "Read(lowerAt) + 1", 107)]
    [InlineData("c", "lower | (a & 0xfff)", "Read(lowerAt) + 1", 107)]
    [InlineData("csx", "(lower == 0) { Fault(a); return T(a); }", "(lower == 0) { Fault(a); T(a); }", 107)]
    [InlineData("c", "(lower == 0) { Fault(a); return T(a); }", "(lower == 0) { Fault(a); T(a); }", 107)]
    [InlineData("csx", "Read(lowerAt)", "Read(lowerAt) / (a - a)", 105)]
    [InlineData("c", "Read(lowerAt)", "Read(lowerAt) / (a - a)", 105)]
    [InlineData("csx", "Read(lowerAt)", "sim.Read(lowerAt)", 105)]
    [InlineData("csx", "Read(lowerAt)", "Raed(lowerAt)", 105)]
    [InlineData("c", "Read(lowerAt)", "lwoerAt", 105)]
    [InlineData("c", "if (lower == 0) { Fault(a); return T(a); }", "while (lower == 0) { }", 106)]
    public void The_line_is_named(string language, string right, string wrong, int line)
    {
        Surroundings.Require("addr2line");
        string body = Correct
            .Replace(right, wrong)
            .Replace("Fault(0)", language == "c" ? "Fault(0)" : "sim.MapFault(0)");
        SourceLine? named = Check(language, body).MainFailure?.Line;
        Assert.Equal(new SourceLine($"mmu.{language}", line, body.Split('\n')[line - 101]), named);
    }

    [Theory]
    [InlineData("csx", 2)]
    [InlineData("c", 11)]
    public void A_helpers_line_comes_with_its_callers(string language, int helper)
    {
        Surroundings.Require("addr2line");
        CheckResult? failure = Check(language, Correct.Replace("0x3ff", "0x1f")).MainFailure;
        Assert.Equal($"mmu.{language}:{helper}, called from mmu.{language}:105", $"{failure?.Line}");
        Assert.Equal($"{helper} from 102", failure?.StepLines[0]?.Numbers);
    }

    [Fact]
    public void The_report_starts_with_the_first_step_that_differs() =>
        Assert.StartsWith(
            """
            Your MMU was given 0x0002b000, in a mapped page. It returned 0x0040002b, and
            the real address is 0x00400000.

                      line  your MMU                       a correct MMU
                2 from 102  read 0x00001000: 0x00002000    read 0x00001000: 0x00002000
                2 from 105  read 0x000020ac: 0x00400000    read 0x000020ac: 0x00400000
            ->         107  return 0x0040002b              return 0x00400000

            mmu.csx:107
              107 | return lower | (a >> 12);

            It found the frame, 0x00400000, and returned 0x0040002b, which is the frame +
            0x02b. The offset of 0x0002b000 is 0x000.

            ok    the file compiles and installs an MMU
            FAIL  the result for a mapped page
            """,
            Ink.Strip(string.Join('\n', CheckReport.Text(Check("csx", Correct.Replace("a & 0xfff", "a >> 12")), "m")))
        );

    private string AdviceFor(string body) => Check("csx", body).MainFailure?.Diagnosis?.Advice ?? "";
}
