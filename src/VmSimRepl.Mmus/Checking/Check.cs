namespace VmSimRepl.Mmus;

/// <summary>The kind of machine or MMU that a check is for.</summary>
internal enum Needs
{
    Nothing,
    Scattering,
    Swapping,
    SettingBits,
}

/// <summary>
/// One check: what to do to a fresh machine while the <see cref="Examiner"/> judges each translation. Graders' scripts
/// see the id, and students see the title. Each round gets a fresh machine and a fresh instance of the MMU.
/// </summary>
internal sealed record Check(string Id, string Title, Func<Examiner, Outcome>[] Rounds, Needs Needs = Needs.Nothing)
{
    /// <summary>The frames of a machine that swaps. There are few, so that most checks evict a page.</summary>
    public const int Frames = 4;

    // Fills real page 0, so that an MMU that follows an empty UPT entry does not find zeros by luck.
    private const uint Garbage = 0x00bad000;

    // Page is in the first LPT and has an odd lower index, so that each common mistake reads a different address.
    private const uint Page = 0x0002b000;
    private const uint Neighbour = 0x00005000;

    private static readonly uint[] Boundaries =
    [
        0x00400000, 0x00401000, 0x00c2b000, 0x00000000, 0x00000fff, 0x00001000, 0x003ff000, 0x003fffff, 0x007fffff,
        0x00800000, 0x12345678, 0x7fffffff, 0x80000000, 0xdeadbeef, 0xffc00000, 0xfffff000, 0xffffffff,
    ];

    /// <summary>From easy to hard.</summary>
    public static Check[] All { get; } =
    [
        Of("mapped-page", "the result for a mapped page", _ => MapThenTranslate([Page, Neighbour])),
        Of("offset", "the offset within a page", _ => MapThenTranslate([Page + 0xfed, Page + 1, Page + 0xfff])),
        Of("missing-page", "one fault for a missing page", examiner => Fault(examiner, withTable: true)),
        Of("missing-lpt", "one fault for a missing LPT", examiner => Fault(examiner, withTable: false)),
        Of("first-call", "the result of the call that faults", _ => TranslateTwice([Page + 0xfed, Neighbour + 0x123])),
        new(
            "boundaries",
            "boundaries, and addresses up to 0xffffffff",
            [
                Round(_ =>
                {
                    MapThenTranslate(Boundaries[..3]);
                    TranslateTwice(Boundaries[3..]);
                }),
                .. Boundaries.Select((_, first) => Round(_ => StartAtBoundary(first))),
            ]
        ),
        Of("random", "random addresses", _ =>
        {
            Wander([.. RandomAddresses(seed: 171, count: 100), .. Flips()]);
            Revisit();
        }),
        Of(
            "scattered",
            "tables and frames scattered over 4 GiB",
            _ => Wander([.. Boundaries, .. RandomAddresses(seed: 6, count: 100)]),
            Needs.Scattering
        ),
        Of("evicted-page", "one fault for an evicted page", _ => Evict(), Needs.Swapping),
        Of("bits", "the referenced and dirty bits", SetBits, Needs.SettingBits),
        new("iterative-walk", "iterative-walk 600 1", [_ => Workload("iterative-walk", "600", "1")]),
        new("random-hop", "random-hop 100000", [_ => Workload("random-hop", "100000")]),
    ];

    public static Check WithId(string id) => All.Single(check => check.Id == id);

    public static IEnumerable<Check> For(bool swapping, bool setsBits) =>
        All.Where(check =>
            check.Needs switch
            {
                Needs.Scattering => !swapping,
                Needs.Swapping => swapping,
                Needs.SettingBits => setsBits,
                _ => true,
            }
        );

    // With swapping there is no check named scattered, so the random addresses get its machine.
    public VmSimOptions Machine(bool swapping) =>
        Needs == Needs.Scattering || (swapping && Id == "random")
            ? new() { RealMemory = AddressBits.SpaceSize, Scattered = true, Frames = swapping ? Frames : null }
            : new() { Frames = swapping ? Frames : null };

    /// <summary>Readies a fresh machine for any check.</summary>
    public static void Prepare()
    {
        sim.Trace = false;
        for (uint at = 0; at < AddressBits.PageSize; at += AddressBits.EntrySize)
            sim.WriteReal(at, Garbage | (sim.Options.Swaps ? TableEntry.Resident : 0));
    }

    private static Check Of(string id, string title, Action<Examiner> work, Needs needs = Needs.Nothing) =>
        new(id, title, [Round(work)], needs);

    private static Func<Examiner, Outcome> Round(Action<Examiner> work) =>
        examiner => new Evaluator().Guarded(() => work(examiner));

    // An MMU that remembers its last page may start out "remembering" page 0, or 0xffffffff. Only its very first
    // translation shows that. The other boundaries follow, in a new order each time.
    private static void StartAtBoundary(int first)
    {
        var random = new GlibcRandom(first + 1);
        if (first % 2 == 1)
            sim.MapFault(Boundaries[first]);
        TranslateTwice([Boundaries[first], .. Boundaries.OrderBy(_ => random.Next())]);
    }

    // Each address differs in one bit from the one before, which catches a cache that leaves that bit out of its key.
    private static IEnumerable<uint> Flips() =>
        Enumerable.Range(0, 32).SelectMany(bit => new[] { BitFit.Origin, BitFit.Origin ^ (1u << bit) });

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

    // A mapped page comes first, because a mistake there is the easiest to explain.
    private static void Wander(uint[] addresses)
    {
        MapThenTranslate([Page + 0xfed]);
        TranslateTwice(addresses);
    }

    // These are for an MMU with a cache. Returning to a few pages shows a stale entry, and many pages fill the cache.
    private static void Revisit()
    {
        var random = new GlibcRandom(8);
        IEnumerable<int> few = Enumerable.Range(0, 1000).Select(_ => random.Next() % (2 * Frames));
        foreach (int page in few.Concat(Enumerable.Range(0, 5000)))
            sim.Translate((uint)((page * AddressBits.PageSize) + (random.Next() % AddressBits.PageSize)));
    }

    private static void Evict()
    {
        for (uint page = 0; page <= Frames; page++)
            sim.MapFault(Page + (page * AddressBits.PageSize));
        TranslateTwice([Page + 0xfed]);
    }

    // The machine sets the bits too, once the MMU has returned. So each access starts from bits that we have chosen.
    private static void SetBits(Examiner examiner)
    {
        const uint Both = TableEntry.Referenced | TableEntry.Dirty;
        Action<uint>[] accesses = [address => sim.Read(address), address => sim.Write(address, 1)];
        examiner.JudgesBits = true;
        sim.MapFault(Page);
        foreach (uint bits in (uint[])[0, TableEntry.Referenced, TableEntry.Dirty, Both])
        {
            foreach (Action<uint> access in accesses)
            {
                Walk walk = sim.Walk(Page);
                sim.WriteReal(walk.LowerEntryAddress, (walk.LowerEntry & ~Both) | bits);
                access(Page);
            }
        }

        // An access that faults must set them too, on its retry. These find no LPT, then no page, then an evicted page.
        foreach (var (index, access) in accesses.Index())
        {
            uint first = (uint)(index + 1) << AddressBits.UpperShift;
            for (uint turn = 0; turn < 4 * Frames; turn++)
                access(first + (turn % (2 * Frames) * AddressBits.PageSize));
        }
    }

    /// <summary>Makes pairs of addresses. A pair shares an LPT, so that both kinds of fault occur.</summary>
    public static uint[] RandomAddresses(int seed, int count)
    {
        var random = new GlibcRandom(seed);
        return
        [
            .. Enumerable
                .Range(0, count)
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
