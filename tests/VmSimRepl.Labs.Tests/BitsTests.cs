namespace VmSimRepl.Labs.Tests;

public sealed class BitsTests : SessionFixture
{
    [Theory]
    [InlineData(
        "0xdeadbeef & ~0xfff",
        "0xdeadb000 (3735924736), of type long",
        "1101111010   1011011011   000000000000"
    )]
    [InlineData(
        "~0xfff",
        "0xfffff000 (-4096), of type int, in 32-bit two's complement",
        "1023         1023         0x000"
    )]
    [InlineData("(sbyte)-2", "0xfe (-2), of type sbyte, in 8-bit two's complement", "11111110")]
    [InlineData("1UL << 63", "0x8000000000000000 (9223372036854775808), of type ulong", "10000000 00000000 0000")]
    [InlineData("-1L", "0xffffffffffffffff (-1), of type long, in 64-bit two's complement", "11111111 11111111 1111")]
    [InlineData("'A';", "0x00000041 (65), of type char", "000001000001")]
    public void Any_integer_is_shown_and_replays(string expression, string heading, string bits)
    {
        string shown = Record(session => Type(session, $":bits {expression}")).Output;
        Assert.Equal(heading, shown.Split('\n')[0]);
        Assert.Contains(bits, shown);
        Assert.Single(VerifyElsewhere());
    }

    [Fact]
    public void With_no_expression_it_is_the_last_value_that_still_stands() =>
        Assert.Contains(
            "0x000010ff (4351)",
            Record(session => Type(session, "4096 + 255", "var quiet = 1;", "7", ":undo", ":bits")).Output
        );

    [Theory]
    [InlineData(":bits", "No value has been shown yet")]
    [InlineData(":bits 1.5", "and this is 1.5")]
    [InlineData(":bits sim.DumpTlb()", "has no value")]
    public void What_is_no_integer_is_an_error(string input, string error) =>
        Assert.Contains(error, Record(session => Assert.False(session.Submit(input).Succeeded)).Errors);

    [Theory]
    [InlineData("vmsim_read_real", "ReadReal(")]
    [InlineData("mmu_translate()", "Translate(")]
    [InlineData("upper_pt_addr", "uint UpperTable")]
    [InlineData("pt_entry_t", "spelled uint")]
    public void Help_knows_the_names_of_the_C_library(string name, string shown) =>
        Assert.Contains(shown, Record(session => Type(session, $":help {name}")).Output);
}
