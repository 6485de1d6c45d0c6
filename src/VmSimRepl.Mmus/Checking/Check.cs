namespace VmSimRepl.Mmus;

/// <summary>
/// One check: what to do to a fresh machine while the <see cref="Examiner"/> judges each translation.
/// </summary>
/// <param name="Id">Its name for graders.</param>
/// <param name="Title">Its name for people.</param>
/// <param name="Run">Does it, under guard.</param>
/// <param name="Scattered">Whether its machine has its tables and frames in unusual places.</param>
internal sealed record Check(string Id, string Title, Func<Examiner, Outcome> Run, bool Scattered = false)
{
    // In the first LPT, with an odd lower index, so that each well-known mistake reads a different place.
    private const uint Page = 0x0002b000;
    private const uint Neighbour = 0x00005000;

    private static readonly uint[] Boundaries =
    [
        0x00400000,
        0x00401000,
        0x00c2b000,
        0x00000000,
        0x00000fff,
        0x00001000,
        0x003ff000,
        0x003fffff,
        0x007fffff,
        0x00800000,
        0x12345678,
        0x7fffffff,
        0x80000000,
        0xdeadbeef,
        0xffc00000,
        0xfffff000,
        0xffffffff,
    ];

    /// <summary>From easy to hard.</summary>
    public static Check[] All { get; } =
    [
        new("mapped-page", "a mapped page", Guarded(_ => MapThenTranslate([Page, Neighbour]))),
        new(
            "offset",
            "the offset within a page",
            Guarded(_ => MapThenTranslate([Page + 0xfed, Page + 1, Page + 0xfff]))
        ),
        new("missing-page", "a missing page", Guarded(examiner => Fault(examiner, withTable: true))),
        new("missing-lpt", "a missing LPT", Guarded(examiner => Fault(examiner, withTable: false))),
        new(
            "first-call",
            "the result of the call that faults",
            Guarded(_ => TranslateTwice([Page + 0xfed, Neighbour + 0x123]))
        ),
        new(
            "boundaries",
            "boundaries, and addresses up to 0xffffffff",
            Guarded(_ =>
            {
                MapThenTranslate(Boundaries[..3]);
                TranslateTwice(Boundaries[3..]);
            })
        ),
        new("random", "random addresses", Guarded(_ => TranslateTwice(RandomAddresses(seed: 171)))),
        new(
            "scattered",
            "tables and frames scattered over 4 GiB",
            Guarded(_ =>
            {
                MapThenTranslate([Page + 0xfed]);
                TranslateTwice([.. Boundaries, .. RandomAddresses(seed: 6)]);
            }),
            Scattered: true
        ),
        new("iterative-walk", "iterative-walk 600 1", _ => Workload("iterative-walk", "600", "1")),
        new("random-hop", "random-hop 100000", _ => Workload("random-hop", "100000")),
    ];

    private static Func<Examiner, Outcome> Guarded(Action<Examiner> work) =>
        examiner => new Evaluator().Guarded(() => work(examiner));

    private static void MapThenTranslate(uint[] addresses)
    {
        foreach (uint address in addresses)
            sim.MapFault(address);
        foreach (uint address in addresses)
            sim.Translate(address);
    }

    private static void TranslateTwice(uint[] addresses)
    {
        foreach (uint address in addresses.Concat(addresses))
            sim.Translate(address);
    }

    private static void Fault(Examiner examiner, bool withTable)
    {
        examiner.JudgesFirstResult = false;
        if (withTable)
            sim.MapFault(Neighbour);
        TranslateTwice([Page + 0xfed]);
    }

    // Each is followed by another under the same LPT, so that both kinds of fault occur.
    private static uint[] RandomAddresses(int seed)
    {
        var random = new GlibcRandom(seed);
        return
        [
            .. Enumerable
                .Range(0, 100)
                .Select(_ => (uint)((random.Next() << 16) ^ random.Next()))
                .SelectMany(address => new[] { address, address ^ ((uint)random.Next() & 0x3fffff) }),
        ];
    }

    private static Outcome Workload(string name, params string[] arguments)
    {
        Args = arguments;
        try
        {
            return new Evaluator().RunAlone(new SourceReader().Read(Bundled.Workload(name) ?? name));
        }
        finally
        {
            Args = [];
        }
    }
}
