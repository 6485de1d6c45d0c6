namespace VmSimRepl.Core.Tests;

public sealed class InputTests
{
    [Theory]
    [InlineData("8388608")]
    [InlineData("0X800000")]
    [InlineData("8M")]
    [InlineData("8MiB")]
    [InlineData(" 8 mb ")]
    [InlineData("8192k")]
    [InlineData("0.0078125G")]
    [InlineData("8388608 bytes")]
    public void Sizes_are_read_as_people_type_them(string text) => Assert.Equal(8 << 20, NumberText.ParseSize(text));

    [Theory]
    [InlineData("")]
    [InlineData("lots")]
    [InlineData("-8M")]
    [InlineData("8X")]
    [InlineData("1.5")]
    [InlineData("4294967297")]
    [InlineData("99999999999999999999G")]
    public void A_bad_size_is_quoted_back(string text) =>
        Assert.Contains($"'{text}'", Assert.Throws<InputException>(() => NumberText.ParseSize(text)).Message);

    [Fact]
    public void Every_setting_survives_its_text_form()
    {
        var options = new VmSimOptions
        {
            RealMemory = 5_000_001,
            Frames = 3,
            Policy = "mru",
            Tlb = 4,
            TlbPolicy = "FIFO",
            Seed = 9,
        };
        Assert.Equal(
            options,
            MachineSetting
                .Changed(options)
                .Aggregate(new VmSimOptions(), (sofar, each) =>
                    MachineSetting.All.Single(s => s.Name == each.Name).Apply(sofar, each.Value)
                )
        );
    }

    // The expected values are what glibc's srandom and random print.
    [Theory]
    [InlineData(1, 1804289383, 846930886)]
    [InlineData(0, 1804289383, 846930886)]
    [InlineData(42, 71876166, 708592740)]
    [InlineData(4294967295, 254925627, 1205188300)]
    public void GlibcRandom_matches_glibc(long seed, int first, int second)
    {
        var random = new GlibcRandom(seed);
        Assert.Equal((first, second), (random.Next(), random.Next()));
    }
}
