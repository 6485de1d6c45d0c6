namespace VmSimRepl.Files.Tests;

public sealed class TextFileTests
{
    [Theory]
    [MemberData(nameof(Surroundings.Savings), MemberType = typeof(Surroundings))]
    public void Text_reads_the_same_however_it_was_saved_and_can_be_saved_so_again(string saving)
    {
        using var folder = new TempFolder();
        byte[] saved = Surroundings.Saved("größe\nzwei\n", saving);
        TextFile file = TextFile.Read(folder.Write("a", saved), "script", 100);
        Assert.Equal("größe\nzwei", file.Text.ReplaceLineEndings("\n").TrimEnd());
        Assert.Equal(saved, file.Encode(file.Text));
    }

    [Theory]
    [InlineData("")]
    [InlineData("\ufeff")]
    public void A_stray_byte_in_UTF8_garbles_nothing_and_is_located(string mark)
    {
        using var folder = new TempFolder();
        byte[] saved = [.. System.Text.Encoding.UTF8.GetBytes(mark + "größe\r\n\ncaf"), 0xe9, .. "\n→"u8];
        TextFile file = TextFile.Read(folder.Write("a", saved), "script", 100);
        Assert.Equal(("größe\r\n\ncafé\n→", 3), (file.Text, file.StrayLine));
    }

    [Theory]
    [InlineData("*/*.md", "a/1.md a/2.md b/1.md")]
    [InlineData("?/2.md", "a/2.md")]
    [InlineData("c/*.md", "c/*.md")]
    public void Wildcards_expand_as_in_a_shell(string pattern, string found)
    {
        using var folder = new TempFolder();
        Array.ForEach(["b/1.md", "a/2.md", "a/1.md", "a/.hidden.md", "a/1.mdx"], name => folder.Write(name, ""));
        Assert.Equal(found.Split(' ').Select(name => folder[name]), Wildcards.Expand([folder[pattern]]));
    }

    [Fact]
    public void A_file_that_cannot_be_used_is_refused_with_the_cause()
    {
        using var folder = new TempFolder();
        string Refusal(string path) => Assert.Throws<InputException>(() => TextFile.Read(path, "script", 8)).Message;
        Assert.Equal("12345678", TextFile.Read(folder.Write("fits", "12345678"), "script", 8).Text);
        Assert.Contains("larger than 8 bytes", Refusal(folder.Write("large", "123456789")));
        Assert.Contains("binary", Refusal(folder.Write("binary", [0x7f, 0x45, 0x4c, 0x46, 0, 0])));
        Assert.Contains("no such file", Refusal(folder["missing"]));
        Assert.Contains("folder", Refusal(folder.Root));
    }
}
