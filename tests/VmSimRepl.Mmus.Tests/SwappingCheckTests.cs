namespace VmSimRepl.Mmus.Tests;

public sealed class SwappingCheckTests : MmuFixture
{
    private static readonly string SettingBits = WithFlags
        .Replace("T(a)", "T(a, writing)")
        .Replace("return (lower", "lower |= writing ? 6 : 2; vmsim_write_real(&lower, lowerAt, 4);\nreturn (lower");

    [Theory]
    [InlineData("csx")]
    [InlineData("c")]
    public void Any_MMU_can_be_checked_with_swapping(string language)
    {
        Assert.True(Check(language, WithFlags, swapping: true).Passed);
        Assert.Contains("flags", Check(language, Correct, swapping: true).MainFailure?.Diagnosis?.Advice);

        CheckResult? failure = Check(language, WithFlags.Replace("(lower & 1)", "lower"), swapping: true).MainFailure;
        Assert.Contains("resident bit", failure?.Diagnosis?.Advice);
    }

    [Fact]
    public void A_cache_that_outlives_an_eviction_fails()
    {
        string cached =
            "if (lastFrame != 0 && lastPage == a >> 12) return lastFrame | (a & 0xfff);\n"
            + WithFlags.Replace(
                "return (lower",
                "if (a >> 12 == 3) { lastPage = 3; lastFrame = lower & 0xfffff000; }\nreturn (lower"
            );
        Assert.Contains("out of date", Check("csx", cached, swapping: true).MainFailure?.Diagnosis?.Advice);
    }

    [Fact]
    public void A_wrong_entry_is_shown_beside_the_right_one()
    {
        Review? review = Check("c", SettingBits.Replace("6 : 2", "2 : 2"), more: ", bool writing").MainFailure?.Review;
        Assert.Equal(
            ("write 0x000020ac: 0x00402003", "write 0x000020ac: 0x00402007"),
            ($"{review?.WrongMove}", $"{review?.Correct[review.FirstWrong]}")
        );
    }

    [Theory]
    [InlineData("6 : 2", "6 : 2", null)]
    [InlineData("6 : 2", "2 : 2", "dirty bit clear for a write")]
    [InlineData("6 : 2", "6 : 6", "set the dirty bit for a read")]
    [InlineData("vmsim_write_real(&lower, lowerAt, 4);", "", "referenced bit clear")]
    [InlineData("T(a, writing)", "T(a, false)", "dirty bit clear for a write")]
    [InlineData("lower |=", "if (!(lower & 2)) lower |=", "dirty bit clear for a write")]
    [InlineData("lower |=", "if (!(lower & 4)) lower |=", "referenced bit clear")]
    [InlineData("6 : 2", "14 : 10", "wrote to real memory")]
    [InlineData("&lower, lowerAt", "&lower, upperAt", "wrote to real memory")]
    public void An_MMU_that_takes_writing_is_checked_with_swapping_and_for_its_bits(
        string right,
        string wrong,
        string? symptom
    )
    {
        CheckRun run = Check("c", SettingBits.Replace(right, wrong), more: ", bool writing");
        Assert.Equal((true, symptom is null), (run.Swapping, run.Passed));
        Assert.Contains(symptom ?? "", run.MainFailure?.Symptom ?? "");
    }
}
