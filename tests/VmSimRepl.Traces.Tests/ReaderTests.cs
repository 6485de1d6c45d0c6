using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;

namespace VmSimRepl.Traces.Tests;

public sealed class ReaderTests
{
    private readonly List<string> _warnings = [];

    [Theory]
    [InlineData("0041f7a0 R\n13f5e2c0 W\n", "41f 13f5ew")]
    [InlineData("041F7A0 r\n0x13F5E2C0\tw # why\n", "41f 13f5ew")]
    [InlineData("address,kind\n\"0041f7a0\",\"R\"\n13f5e2c0;W;\n", "41f 13f5ew")]
    [InlineData("Lab 3: gcc\n2\n\n# a comment\n0041f7a0 R\n\n13f5e2c0 W\n0041f7a0 R", "41f 13f5ew 41f")]
    [InlineData("l 0x1fffff58\ns 0x2000 12\nL 0X3000\n", "1ffff 2w 3")]
    [InlineData(
        "==7== Lackey\nI  04900cca,5\n L bec14c00,4\n--7-- note\n S 1000,8 text\n M 200001000,4\n==7== \n",
        "4900 bec14 1w 200001w"
    )]
    [InlineData("I 4001000\nS fff000000\n", "4001 fff000w")]
    [InlineData("2 408ed4\n0 0x10019d94 text\n1 7ffebc80", "408 10019 7ffebw")]
    [InlineData("0x4214\n16916\n0xffffffffffffffff\n", "4 4 fffffffffffff")]
    [InlineData("1 2 3\n", "1 2 3")]
    [InlineData("Reference string\n7, 0,1 2,\n10\n", "7 0 1 2 a")]
    public void The_content_decides_the_format(string text, string expected)
    {
        Assert.Equal(expected, Read(text));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void Lone_decimal_numbers_need_a_word_from_the_user()
    {
        Assert.Equal("1 2", Read("256\n512\n", pageSize: 256));
        Assert.Equal("100 200", Read("256\n512\n", format: "PAGES"));
        Assert.Matches("(?s)--input pages.*--input addresses", Refusal("256\n512\n"));
        Assert.Matches("(?s)--columns.*--input pages", Refusal("0 1\n2 3\n"));
    }

    [Fact]
    public void A_traced_programs_output_is_skipped_with_one_warning()
    {
        Assert.Equal(
            "1 2 4900",
            Read("==1== x\nI  00001000,3\nI add things\ntotal 12\n L 00002000,8\nName? I  04900cca,5\n")
        );
        Assert.Contains("2 lines that valgrind did not write, from line 3", Assert.Single(_warnings));
    }

    [Theory]
    [InlineData("0041f7a0 R\n0041f7a0 R\n0041g7a0 R\n", 3)]
    [InlineData("0041g7a0 R\n0041f7a0 R\n", 1)]
    [InlineData("0041f7zz R\n0041f7a0 R\n", 1)]
    [InlineData("0041f7a0 X\n0041f7a0 R\n", 1)]
    [InlineData("0041f7a0 R\r\n\r\n0041f7a0\r\n", 3)]
    [InlineData("0041f7a0 R\n10000000000000000 R\n", 2)]
    [InlineData("l 0x10\nx 0x20\n", 2)]
    [InlineData("2 408ed4\n7 408ed4\n", 2)]
    [InlineData("1 2 oops 3\n4 5 6\n", 1)]
    [InlineData("1 2 3\n4 -5\n", 2)]
    [InlineData("\nno trace here\n", 2)]
    [InlineData("", 1)]
    public void A_bad_line_is_an_error_with_its_number(string text, int line) =>
        Assert.StartsWith($"t, line {line}:", Refusal(text));

    [Theory]
    [MemberData(nameof(Surroundings.Savings), MemberType = typeof(Surroundings))]
    public void Saving_and_gzip_make_no_difference(string saving)
    {
        byte[] saved = Surroundings.Saved("Größe\n00001000 R\n00002000 W\n00003000 R\n", saving);
        Assert.Equal(("1 2w 3", "1 2w 3"), (Read(saved), Read(Gzip(saved))));
    }

    [Theory]
    [InlineData("0041f7a0 R\r\n")]
    [InlineData("41f7a R\r\n")]
    public void Lines_are_counted_right_across_chunks(string line) =>
        Assert.All(Enumerable.Range(0, line.Length), padding =>
            Assert.StartsWith(
                "t, line 70002:",
                Refusal($"#{new string(' ', padding)}\r\n{string.Concat(Enumerable.Repeat(line, 70_000))}bad")
            )
        );

    [Fact]
    public void Damaged_or_oversized_input_is_refused()
    {
        byte[] whole = Gzip(
            Encoding.ASCII.GetBytes(string.Concat(Enumerable.Range(0, 500).Select(i => $"{i * 7919:x8} R\n")))
        );
        Assert.Contains("cut short", Assert.Throws<InputException>(() => Read(whole[..^20])).Message);
        Assert.Contains("longer than 16 MiB", Refusal("1 2\n" + new string('7', (16 << 20) + 2)));
        Assert.Contains("at least 1 byte", Assert.Throws<InputException>(() => Read("0x10", pageSize: 0)).Message);
    }

    [Fact]
    public void The_quick_hex_parser_agrees_with_the_library_on_every_byte_in_every_place()
    {
        for (int i = 0; i < 8 * 256; i++)
        {
            byte[] text = [.. "9aF07c3E"u8];
            text[i / 256] = (byte)i;
            uint? expected = char.IsAsciiHexDigit((char)(byte)i)
                ? uint.Parse(text, NumberStyles.HexNumber, CultureInfo.InvariantCulture)
                : null;
            Assert.Equal(expected, EightHexDigits.TryParse(text, out uint value) ? value : null);
        }
    }

    [Fact]
    public void Garbage_gives_an_error_with_a_line_number_and_never_a_crash() =>
        Gen.Select(
                Gen.OneOf<byte>(Gen.Byte, Gen.OneOf("0123456789abxRWILSMls ,=-#\n\n\r"u8.ToArray())).Array[0, 300],
                Gen.Int[0, TraceFormat.Nameable.Length]
            )
            .Check(3000, test =>
            {
                Exception? error = Record.Exception(() =>
                    Read([.. test.Item1, .. "\n?!\n"u8], 256, TraceFormat.Nameable.ElementAtOrDefault(test.Item2)?.Name)
                );
                if (error is null)
                    Assert.NotEmpty(_warnings);
                else
                    Assert.Matches(
                        @"^t(, line \d+:| could | is a binary | has one )",
                        Assert.IsType<InputException>(error).Message
                    );
                _warnings.Clear();
            });

    private static byte[] Gzip(byte[] bytes)
    {
        var stored = new MemoryStream();
        using (var gzip = new GZipStream(stored, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return stored.ToArray();
    }

    private string Refusal(string text) => Assert.Throws<InputException>(() => Read(text)).Message;

    private string Read(string text, long? pageSize = null, string? format = null) =>
        Read(Encoding.UTF8.GetBytes(text), pageSize, format);

    private string Read(byte[] bytes, long? pageSize = null, string? format = null)
    {
        var input = new TraceInput { PageSize = pageSize, Format = format };
        Stream Open() => new MemoryStream(bytes);
        PageTrace.FromStream(Open, "t", input).Run([1], ["fifo"]);
        return string.Join(
            ' ',
            PageTrace
                .FromStream(Open, "t", input with { Warn = _warnings.Add })
                .Steps(1, "fifo")
                .Select(step => $"{step.Page:x}{(step.Writes ? "w" : "")}")
        );
    }
}
