using VmSimRepl.Benchmarks;

// Usage: [--vmsim PATH] [GROUP...]. Without a path it publishes the checkout; without groups it runs them all.
const string Empty = "empty/out/empty",
    Walk = "run iterative-walk 1000000",
    Lru = "--frames 64 --policy lru --format csv";
const string Edit = "echo \"// $$\" >> one.csx;";
Race[] races =
[
    new(
        "targets",
        "iterative-walk 1000000 500",
        $"vmsim {Walk} 500",
        "the same design in C",
        "./machine walk 1000000 500",
        SameAnswer: true,
        Pairs: 5
    ),
    new(
        "targets",
        "50 million scattered reads and writes over 64 MiB",
        "vmsim scatter.csx 67108864 50000000",
        "the same design in C",
        "./machine scatter 67108864 50000000",
        SameAnswer: true,
        Pairs: 5
    ),
    new(
        "targets",
        "20 million trace lines under LRU",
        $"vmsim trace 20.trace {Lru}",
        "C with fscanf",
        "./lru 64 20.trace",
        SameAnswer: true,
        Pairs: 5
    ),
    new(
        "targets",
        "rerun of a small script",
        "vmsim run one.csx",
        "an empty .NET program",
        Empty,
        SameAnswer: true,
        Pairs: 15
    ),
    new(
        "targets",
        "first run of a small script",
        $"{Edit} vmsim run one.csx",
        "an empty .NET program",
        Empty,
        SameAnswer: true,
        Pairs: 9
    ),
    new(
        "targets",
        "first run, with no cache folder yet",
        "XDG_CACHE_HOME=$PWD/cold-$$ vmsim run one.csx",
        "an empty .NET program",
        Empty,
        SameAnswer: true,
        Pairs: 5
    ),
    new(
        "targets",
        "rerun with 4 GiB of real memory",
        "VMSIM_REAL_MEM_SIZE=4G vmsim run one.csx",
        "128 MiB",
        "vmsim run one.csx",
        SameAnswer: true,
        Pairs: 9
    ),
    new(
        "targets",
        "the prompt, until it shows a typed key",
        "sh until-shown.sh vmsim 'sim> x'",
        "an empty .NET program",
        $"sh until-shown.sh {Empty} 5",
        Pairs: 9
    ),
    new(
        "targets",
        "the walk's loop with guards",
        "vmsim guards.csx script",
        "without",
        "vmsim guards.csx library",
        SameAnswer: true,
        Pairs: 5
    ),
    new(
        "machine",
        "iterative-walk 10000000 50",
        "vmsim run iterative-walk 10000000 50",
        "a tenth of the length",
        $"vmsim {Walk} 50"
    ),
    new(
        "machine",
        "iterative-walk 1000000 5, swapping in 64 frames",
        "vmsim run --frames 64 iterative-walk 1000000 5",
        "no swapping",
        $"vmsim {Walk} 5",
        SameAnswer: true
    ),
    new(
        "machine",
        "iterative-walk 1000000 5, with a TLB of 16",
        "vmsim run --tlb 16 iterative-walk 1000000 5",
        "no TLB",
        $"vmsim {Walk} 5",
        SameAnswer: true
    ),
    new(
        "machine",
        "iterative-walk 10000000 1, swapping in 64 frames",
        "vmsim run --frames 64 iterative-walk 10000000 1",
        "a tenth of the length",
        "vmsim run --frames 64 iterative-walk 1000000 1"
    ),
    new(
        "traces",
        "20 million lines under LRU",
        $"vmsim trace 20.trace {Lru}",
        "2 million",
        $"vmsim trace 2.trace {Lru}"
    ),
    new(
        "traces",
        "200 million lines under LRU, piped",
        $"for i in $(seq 10); do cat 20.trace; done | vmsim trace - {Lru}",
        "20 million",
        $"cat 20.trace | vmsim trace - {Lru}",
        Pairs: 1
    ),
    new(
        "traces",
        "20 million lines under opt",
        "vmsim trace 20.trace --frames 64 --policy opt",
        "2 million",
        "vmsim trace 2.trace --frames 64 --policy opt"
    ),
    new(
        "traces",
        "20 million lines under LRU, frames 1..4096",
        "vmsim trace 20.trace --frames 1..4096 --policy lru",
        "one frame count",
        $"vmsim trace 20.trace {Lru}"
    ),
    new(
        "labs",
        "replay --html of 2,000 steps",
        "vmsim replay 2000.md --html 2000.html",
        "200 steps",
        "vmsim replay 200.md --html 200.html",
        Pairs: 1
    ),
    new(
        "labs",
        ":undo after 200 steps",
        "vmsim < undo.txt",
        "first run of a small script",
        $"{Edit} vmsim run one.csx",
        TimesItself: true
    ),
    new(
        "labs",
        "check of a correct C# MMU",
        "echo \"// $$\" >> mmu.csx; vmsim check mmu.csx",
        "first run of a small script",
        $"{Edit} vmsim run one.csx"
    ),
    new(
        "labs",
        "check of a correct C MMU",
        "vmsim check mmu.c",
        "first run of a small script",
        $"{Edit} vmsim run one.csx"
    ),
];

string? published = args is ["--vmsim", var path, ..] ? Path.GetFullPath(path) : null;
string[] groups = published is null ? args : args[2..];
if (groups.Except(races.Select(race => race.Group)).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine(
        $"There is no group '{unknown}'. There are: {string.Join(", ", races.Select(race => race.Group).Distinct())}."
    );
    return 2;
}

using var bench = new Workbench(published);
Console.WriteLine(Race.Heading);
foreach (Race race in races.Where(race => groups.Length == 0 || groups.Contains(race.Group)))
    Console.WriteLine(race.Run(bench));
return 0;
