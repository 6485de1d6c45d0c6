namespace VmSimRepl.Traces.Tests;

/// <summary>What a policy shows must be what it goes by.</summary>
public sealed class PolicyStateTests
{
    public static TheoryData<string> Policies =>
        [.. PolicyNames.All.Select(policy => policy.Name), "nru:5", "working-set:4"];

    [Theory]
    [MemberData(nameof(Policies))]
    public void Each_victim_follows_from_the_state_shown_before_it(string policy)
    {
        var random = new Random(1);
        PageTrace trace = PageTrace.FromReferences(
            Enumerable.Range(0, 500).Select(_ => new Reference((ulong)random.Next(8), random.Next(3) == 0))
        );
        List<ExplainedStep> steps = trace.Explain(4, policy, options: null).Steps;
        Assert.Equal(trace.Run([4], [policy])[0].Faults, steps.Count(step => step.Step.Faulted));
        foreach (var (before, step) in steps.Zip(steps.Skip(1)).Where(pair => pair.Second.Step.Victim is not null))
        {
            Assert.NotEmpty(before.Pool.Rule);
            FrameReading victim = before.Pool.Frames.Single(frame => frame.Page == step.Step.Victim);
            Assert.Contains(victim, Candidates(policy, before.Pool));
            Assert.Equal(victim.Dirty, step.WroteBack);
        }
    }

    // Each rule as the key words it, applied to nothing but what is shown.
    private static FrameReading[] Candidates(string policy, PoolReading pool)
    {
        FrameReading[] round = [.. pool.Frames[(pool.Hand ?? 0)..], .. pool.Frames[..(pool.Hand ?? 0)]];
        FrameReading[] FirstLeast<T>(Func<FrameReading, T> rank) => [round.OrderBy(rank).First()];
        int Number(FrameReading frame) => frame.Value == "-" ? int.MaxValue : int.Parse(frame.Value ?? "", null);
        int Age(FrameReading frame) => frame.Referenced ? 0 : Number(frame) + 1;
        return policy switch
        {
            "random" => round,
            "opt" => Array.FindAll(round, frame => Number(frame) == round.Max(Number)),
            "clock" or "clock-cold" => FirstLeast(frame => frame.Referenced),
            "enhanced-clock" => FirstLeast(frame => (frame.Referenced, frame.Dirty)),
            "nru" or "nru:5" => FirstLeast(Number),
            "aging" => FirstLeast(frame => (frame.Referenced, Convert.ToUInt32(frame.Value, 2))),
            "working-set" => FirstLeast(frame => -Math.Min(Age(frame), 51)),
            "working-set:4" => FirstLeast(frame => -Math.Min(Age(frame), 5)),
            _ => [round.Single(frame => frame.Place == 0)],
        };
    }
}
