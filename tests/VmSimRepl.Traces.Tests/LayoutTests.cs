using System.Text;

namespace VmSimRepl.Traces.Tests;

/// <summary>Columns, headers and lists: what is read with no flag, what with one, and what is refused.</summary>
public sealed class LayoutTests
{
    [Theory]
    [InlineData("R 00001000\nW 0000a000\n", "1 10w")]
    [InlineData("r 0x1000 4\nwrite 0x2000 8\n", "1 2w")]
    [InlineData("R:c84\nW:181c\n", "0 1w")]
    [InlineData("1000 R\n2004 W\n", "1 2w")]
    [InlineData("00000010 R\n00000020 W\n", "0 0w")]
    [InlineData("0x400100: R 0x7000\n0x400104: W 0x8000 8\n#eof\n", "7 8w")]
    [InlineData("# type address\n3 1a00\n4 0\n1 2b00\n5 1000\n2 3000\n", "1 2w 3")]
    [InlineData("00001000\n00010000\n", "1 16")]
    [InlineData("Page,dirty\n5,1\n6,0\n", "5w 6")]
    [InlineData("address,op\n4096,R\n8192,W\n", "1 2w")]
    [InlineData("address,op\n1000,R\n2000,W\n", "1 2w")]
    [InlineData("Lab 3\nT;PID;Virtual Address;note;R/W\n1;7;0x1000;\"a;b\";R\n2;8;0x1000;;W\n", "7:1 8:1w")]
    [InlineData("what|page\nread|1\nWRITE|2\n", "1 2w")]
    [InlineData("Page Number  Access Type\nA R\nB W\n", "A Bw")]
    [InlineData("| page | write |\n|---|---|\n| 1 | 0 |\n| 2 | 1 |\n", "1 2w")]
    [InlineData("page (of 4 KiB),op\n5000,R\n5001,W\n", "5000 5001w")]
    [InlineData("page,op,L1 hit,cost for 1 access\n5000,R,y,2\n5001,W,n,3\n", "5000 5001w")]
    [InlineData("#,vpn\n1,12\n2,34\n", "12 34")]
    [InlineData("# pid page\n1 2\n02 2\n2 2\n", "1:2 2:2 2:2")]
    [InlineData("# page size\n00001000 R\n00002000 W\n", "1 2w")]
    [InlineData("Page reference string\n1 2 3\n", "1 2 3")]
    [InlineData("[7, 0,\n 1, 2].\n", "7 0 1 2")]
    [InlineData("['A', 'b', 'A']\n", "A B A")]
    [InlineData("1R 2W\n3r 4w\n", "1 2w 3 4w")]
    public void A_layout_with_one_reading_needs_no_flag(string text, string pages) => Assert.Equal(pages, Read(text));

    [Theory]
    [InlineData("4096 0\n8192 1\n", "--columns address,op")]
    [InlineData("3\n10 1 0\n10 2 1\n20 1 0\n", "--columns pid,page,-")]
    [InlineData("1 1044\n2 1044\n", "--input dinero")]
    [InlineData("1 0x1044\n2 0x1044\n", "--input dinero")]
    [InlineData("1 1a00 R\n2 1a00 W\n", "--columns")]
    [InlineData("1 W\n2 R\n10 W\n", "--columns page,op")]
    [InlineData("R 4096\nW 8192\n", "--base 10 or --base 16")]
    [InlineData("R 7 0x1000\nW 7 0x2000\n", "in no trace format")]
    [InlineData("7 R 0x1000\n8 W 0x2000\n", "in no trace format")]
    [InlineData("[(1,0),(2,1)]\n", "in no trace format")]
    [InlineData("# lab\n3\n\n6\n1 2 3 4 1 2\n", "--skip 4")]
    [InlineData("1 2 3 4\n3\n", "could end with a count")]
    [InlineData("page,op,dirty\n1,R,0\n", "--columns")]
    [InlineData("page,op\n1,R\n2,\n3,W\n", "line 3")]
    [InlineData("pid,op,page\n,?,\n1,R,2\n1,W,3\n", "line 2")]
    [InlineData("pid,op,page\n,R,1\n,W,2\n", "line 2")]
    [InlineData("n/a R\n00001000 R\n00002000 W\n", "line 1")]
    [InlineData("page,op\n1,R\n#N/A,W\n#REF!,W\n", "line 3")]
    [InlineData("page,op\n1,R\n#DIV/0!,W\n", "line 3")]
    [InlineData("3 4\n7\n0\n1\n7\n", "--skip 1")]
    [InlineData("X 1000\nR 2000\nW 3000\n", "line 1")]
    [InlineData("fetch 1000\nread 2000\nwrite 3000\n", "line 1")]
    [InlineData("ELF\u0002\u0001\u0001\0\0\0\n5\n", "binary file")]
    public void What_could_be_misread_is_refused(string text, string advice) =>
        Assert.Contains(advice, Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void Flags_settle_what_the_content_cannot()
    {
        Assert.Equal("1 2w", Read("4096 0\n8192 1\n", new() { Columns = "address,op" }));
        Assert.Equal("64 129w", Read("40096 0\n81920 1\n", new() { Columns = "address,op", Base = 16 }));
        Assert.Equal("1 2w", Read("4096 R\n8192 W\n", new() { Base = 10 }));
        Assert.Equal("3 4", Read("9 9\n9\nx,,3\ny,z,4\n", new() { Columns = "-,-,page", Skip = 2 }));
        Assert.Equal("1 2 3 4", Read("1 2\n3 4\n", new() { Format = "pages" }));
        Assert.Equal("0 0", Read("1 2\n", new() { Format = "addresses" }));
    }

    [Fact]
    public void With_a_page_size_of_any_kind_a_list_holds_addresses()
    {
        Assert.Equal("0 1 2w", Read("99, 100, 273w\n", new() { PageSize = 100 }));
        Assert.Equal("1 16", Read("00001000 00010000\n", new() { PageSize = 4096 }));
        Assert.Throws<InputException>(() => Read("1 2 3\n", new() { PageSize = 4096 }));
    }

    [Theory]
    [InlineData("op")]
    [InlineData("page,address")]
    [InlineData("page,op,op")]
    [InlineData("page,colour")]
    public void Columns_that_make_no_reference_are_refused(string columns) =>
        Assert.Throws<InputException>(() => Open("1 2\n", new() { Columns = columns }));

    [Fact]
    public void Processes_have_pages_of_their_own_in_one_pool() =>
        Assert.Equal(
            [4, 3],
            Open("10 1\n10 2\n20 1\n10 1\n", new() { Columns = "pid,page" })
                .Run([2, 3], ["lru"])
                .Select(run => run.Faults)
        );

    [Fact]
    public void A_trace_says_how_it_was_read() =>
        Assert.Equal(
            "Read 3 references (1 write) to 2 pages, as op and hex address, with 4 KiB pages.",
            Open("R 00001000\nW 0000a000\nR 00001004\n", new()).Describe()
        );

    [Theory]
    [MemberData(nameof(Surroundings.Savings), MemberType = typeof(Surroundings))]
    public void A_header_survives_saving(string saving)
    {
        byte[] saved = Surroundings.Saved("Größe\nop,page\nW,5\nR,6\n", saving);
        Assert.Equal("5w 6", Spelled(PageTrace.FromStream(() => new MemoryStream(saved), "t", new())));
    }

    private static PageTrace Open(string text, TraceInput input) =>
        PageTrace.FromStream(() => new MemoryStream(Encoding.UTF8.GetBytes(text)), "t", input);

    private static string Read(string text, TraceInput? input = null) => Spelled(Open(text, input ?? new()));

    private static string Spelled(PageTrace trace) =>
        string.Join(
            ' ',
            from run in new[] { trace.Explain(1, "fifo", options: null) }
            from step in run.Steps.Select(explained => explained.Step)
            select $"{run.NameOf(step.Page) ?? $"{step.Page}"}{(step.Writes ? "w" : "")}"
        );
}
