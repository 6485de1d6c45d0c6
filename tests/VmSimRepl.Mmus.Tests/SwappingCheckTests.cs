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

    [Theory]
    [InlineData("6 : 2", "6 : 2", null)]
    [InlineData("6 : 2", "2 : 2", "dirty bit clear for a write")]
    [InlineData("6 : 2", "6 : 6", "set the dirty bit for a read")]
    [InlineData("vmsim_write_real(&lower, lowerAt, 4);", "", "referenced bit clear")]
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
