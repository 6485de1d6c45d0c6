using CsCheck;

namespace VmSimRepl.Traces.Tests;

public sealed class PolicyTests
{
    // Each victim follows from the policy's rule in docs/traces.md.
    [Theory]
    [InlineData("enhanced-clock", "1w 2 3 4 5 6", "2 3 1")]
    [InlineData("nru:100", "1w 2 3 4 5 6", "2 3 4")]
    [InlineData("nru:4", "1w 2 3 4 5 6", "2 3 1")]
    [InlineData("nru:5", "1w 2 3 4 5 6", "2 3 4")]
    [InlineData("aging", "1 2 3 4 2 5 6", "1 3 4")]
    [InlineData("working-set:9", "1 2 3 4 2 5 6", "1 3 4")]
    [InlineData("working-set:1", "1 2 3 4 5 1 4 3 2 5", "1 2 3 4 5 1")]
    [InlineData("working-set:2", "1 2 3 4 5 1 4 3 2 5", "1 2 3 5 1 4")]
    [InlineData("segmented-fifo:34", "1 2 3 2 1 4 5", "2 3")]
    public void A_policy_evicts_by_its_rule(string policy, string pages, string victims) =>
        Assert.Equal(victims, string.Join(' ', Victims(PageTrace.FromText(pages), 3, policy)));

    [Fact]
    public void Segmented_FIFO_runs_from_FIFO_to_LRU() =>
        Gen.Select(Gen.Int[0, 9].Array[1, 100], Gen.Int[1, 6])
            .Check(100, test =>
            {
                var (trace, frames) = (PageTrace.FromPages(test.Item1), test.Item2);
                Assert.Equal(Victims(trace, frames, "fifo"), Victims(trace, frames, "segmented-fifo:0"));
                Assert.Equal(Victims(trace, frames, "lru"), Victims(trace, frames, "segmented-fifo:100"));
            });

    [Fact]
    public void A_name_with_a_number_is_one_policy_however_it_is_typed()
    {
        Assert.Same((Policy)"nru:7", (Policy)" NRU: 07 ");
        Assert.Equal("nru:7", ((Policy)"Nru:007").Name);
    }

    [Theory]
    [InlineData("Second_Chance", "clock-cold")]
    [InlineData("optimal", "may mean opt.")]
    [InlineData("WorkingSet", "may mean working-set.")]
    [InlineData("segmented-fifo:101", "0 to 100")]
    [InlineData("nru:-1", "count of references")]
    [InlineData("aging:8", "takes no number")]
    [InlineData("best", "nru[:N]")]
    public void Another_name_is_answered_with_what_it_may_mean(string name, string hint) =>
        Assert.Contains(hint, Assert.Throws<InputException>(() => (Policy)name).Hint);

    private static IEnumerable<ulong> Victims(PageTrace trace, int frames, Policy policy) =>
        trace.Steps(frames, policy).Select(step => step.Victim).OfType<ulong>();
}
