using CsCheck;

namespace VmSimRepl.Traces.Tests;

public sealed class ReplayTests
{
    private static readonly Policy[] LivePolicies =
    [
        .. PolicyNames.All.Where(policy => !policy.NeedsFuture),
        "nru:4",
        "working-set:3",
    ];
    private static readonly Gen<Reference[]> Traces = Gen.Int[2, 14]
        .SelectMany(pages =>
            Gen.Select(Gen.Int[0, pages], Gen.Bool, (page, writes) => new Reference((ulong)page, writes)).Array[1, 200]
        );

    [Fact]
    public void The_textbook_string_gives_the_textbook_faults() =>
        Assert.Equal(
            [15, 12, 9],
            PageTrace
                .FromPages(7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1)
                .Run([3], ["fifo", "lru", "opt"])
                .Select(result => result.Faults)
        );

    [Fact]
    public void Beladys_anomaly_is_found_under_FIFO_alone()
    {
        BeladyAnomaly anomaly = Assert.Single(
            BeladyAnomaly.FindIn(
                PageTrace.FromPages(1, 2, 3, 4, 1, 2, 5, 1, 2, 3, 4, 5).Run([5, 4, 3, 2], ["fifo", "lru", "opt"])
            )
        );
        Assert.Equal(
            ("fifo", 3, 9, 4, 10),
            (anomaly.Fewer.Policy, anomaly.Fewer.Frames, anomaly.Fewer.Faults, anomaly.More.Frames, anomaly.More.Faults)
        );
    }

    [Fact]
    public void Working_sets_agree_with_their_definition() =>
        Traces.Check(
            100,
            references =>
            {
                var trace = PageTrace.FromReferences(references);
                int[] windows = [5, 1, 2, 17, 500];
                Assert.Equal(
                    from window in windows
                    let steps = trace.WindowSteps(window)
                    let sizes = steps.Select(step => step.Set.Count)
                    select new WindowResult(
                        window,
                        steps.Count,
                        steps.Count(step => step.Faulted),
                        sizes.Average(),
                        sizes.Max()
                    ),
                    trace.RunWindows(windows)
                );
            }
        );

    [Fact]
    public void A_long_traces_sizes_are_kept_as_a_few_means()
    {
        // One page for the first half, and then a loop over ten.
        var trace = PageTrace.FromPages(Enumerable.Range(0, 100_000).Select(time => time < 50_000 ? 0 : time % 10));
        (long Time, double Size)[] points = trace.RunWindows(20)[0].Sizes?.Points ?? [];
        Assert.InRange(points.Length, 256, 513);
        Assert.Equal(((256, 1.0), (100_000, 10.0)), (points[0], points[^1]));
    }

    [Fact]
    public void A_TLBs_set_comes_from_the_page_number_within_its_process()
    {
        var text = new MemoryStream("pid,page\n1,0\n2,2\n1,0\n1,1\n2,2\n1,1\n"u8.ToArray());
        Assert.Equal(
            1,
            PageTrace.FromStream(() => text, "t", new()).Run([8], ["lru"], new() { Tlb = 2, TlbWays = 1 })[0].TlbHits
        );
    }

    [Fact]
    public void The_machine_and_the_trace_engine_count_alike() =>
        Gen.Select(Traces, Gen.Int[1, 6], Gen.Int[0, 4], Gen.Int[1, 4], Gen.OneOf("lru", "fifo"))
            .Check(60, test =>
            {
                var (references, frames, ways, sets, tlbPolicy) = test;
                int tlb = ways * sets;
                foreach (Policy policy in LivePolicies)
                {
                    var sim = new VmSim(
                        new()
                        {
                            Frames = frames,
                            Policy = policy,
                            Tlb = tlb,
                            TlbWays = ways,
                            TlbPolicy = tlbPolicy,
                            Seed = 7,
                        }
                    );
                    PageTrace trace = PageTrace.Record(sim, () => Array.ForEach(references, each =>
                        {
                            // Some of these cross into the next page.
                            if (each.Writes)
                                sim.Write((each.Page * 4096) + (each.Page % 2 * 4094), 1);
                            else
                                sim.Read(each.Page * 4096);
                        }));
                    VmSimStats stats = sim.Stats;
                    Assert.Equal(
                        new TraceResult(
                            policy.Name,
                            frames,
                            stats.References,
                            stats.PageFaults,
                            stats.WriteBacks,
                            tlb > 0 ? stats.TlbHits : null
                        ),
                        trace.Run(
                            [frames],
                            [policy],
                            new()
                            {
                                Tlb = tlb,
                                TlbWays = ways,
                                TlbPolicy = tlbPolicy,
                                Seed = 7,
                            }
                        )[0]
                    );
                }
            });

    [Fact]
    public void Opt_matches_a_plain_search_and_no_policy_beats_it() =>
        Gen.Select(Traces, Gen.Int[1, 8])
            .Check(200, test =>
            {
                IReadOnlyList<TraceResult> results = PageTrace
                    .FromReferences(test.Item1)
                    .Run([test.Item2], ["opt", .. LivePolicies]);
                Assert.Equal(PlainOpt(test.Item1, test.Item2), (results[0].Faults, results[0].WriteBacks));
                Assert.All(results, result => Assert.True(result.Faults >= results[0].Faults));
            });

    [Fact]
    public void An_LRU_sweep_in_one_pass_matches_separate_runs_and_never_gets_worse() =>
        Gen.Select(Traces, Gen.Int[0, 4])
            .Check(100, test => CheckSweep(test.Item1, test.Item2, [.. Enumerable.Range(1, 17)]));

    [Fact]
    public void An_LRU_sweep_holds_over_many_pages_and_batches()
    {
        var random = new GlibcRandom();
        CheckSweep(
            [
                .. Enumerable
                    .Range(0, 80_000)
                    .Select(i => new Reference((ulong)(random.Next() % (1 + (i / 25))), random.Next() % 4 == 0)),
            ],
            0,
            [1, 2, 7, 64, 500, 1500, 3000, 9999]
        );
    }

    [Fact]
    public void A_scripts_policy_sees_page_numbers_and_runs_beside_ours()
    {
        IReadOnlyList<TraceResult> results = PageTrace
            .FromPages(9, 1, 5, 9, 1)
            .Run([2], [new Policy("lowest", () => new LowestPage()), "fifo"]);
        Assert.Equal([("lowest", 4), ("fifo", 5)], results.Select(result => (result.Policy, (int)result.Faults)));
    }

    [Fact]
    public void Steps_show_each_frame_and_victim()
    {
        TraceStep last = PageTrace.FromPages(1, 2, 1, 3).Steps(2, "lru")[^1];
        Assert.Equal((3UL, true, 2UL), (last.Page, last.Faulted, last.Victim));
        Assert.Equal([1, 3], last.Frames);
    }

    [Fact]
    public void Limits_are_refused_by_name()
    {
        PageTrace Of(int length) => PageTrace.FromPages(Enumerable.Range(0, length));
        Assert.Equal(1000, Of(1000).Steps(2, "opt").Count);
        Assert.Contains("1,000 references", Assert.Throws<InputException>(() => Of(1001).Steps(2, "lru")).Message);
        Assert.Equal(50_000, Of(3).Run(Enumerable.Range(1, 50_000), ["lru"]).Count);
        Assert.Contains(
            "10,000",
            Assert.Throws<InputException>(() => Of(3).Run(Enumerable.Range(1, 10_001), ["fifo"])).Message
        );
        Assert.Contains("0 frames", Assert.Throws<InputException>(() => Of(3).Run([0], ["fifo"])).Message);
    }

    private static void CheckSweep(Reference[] references, int tlb, int[] frames)
    {
        var trace = PageTrace.FromReferences(references);
        IReadOnlyList<TraceResult> swept = trace.Run(frames, ["lru"], new() { Tlb = tlb });
        Assert.Equal(frames.Select(count => trace.Run([count], ["lru"], new() { Tlb = tlb })[0]), swept);
        Assert.Empty(BeladyAnomaly.FindIn(swept));
    }

    private static (long Faults, long WriteBacks) PlainOpt(Reference[] references, int frames)
    {
        List<Reference> byLastUse = [];
        long faults = 0,
            writeBacks = 0;
        foreach (var (now, reference) in references.Index())
        {
            int place = byLastUse.FindIndex(each => each.Page == reference.Page);
            bool dirty = reference.Writes || (place >= 0 && byLastUse[place].Writes);
            if (place < 0 && faults++ >= frames)
            {
                Reference victim = byLastUse.MaxBy(each =>
                    (uint)Array.FindIndex(references, now, later => later.Page == each.Page)
                );
                writeBacks += victim.Writes ? 1 : 0;
                place = byLastUse.IndexOf(victim);
            }
            if (place >= 0)
                byLastUse.RemoveAt(place);
            byLastUse.Add(reference with { Writes = dirty });
        }
        return (faults, writeBacks);
    }

    private sealed class LowestPage : IReplacementPolicy
    {
        public int ChooseVictim(FrameTable frames) => Enumerable.Range(0, frames.Count).MinBy(frames.PageIn);
    }
}
