using CsCheck;

namespace VmSimRepl.Core.Tests;

/// <summary>Something to do to a machine. Each test decides what the kinds, from 0 to 99, are.</summary>
internal sealed record Operation(int Kind, uint Address, uint Other, int Size, long Value);

/// <summary>The machines and the operations that the model tests draw from.</summary>
internal static class Cases
{
    // Under few tables, so that they share them. 0x10000000 has the shortcut slot of 0.
    private static readonly uint[] Pages = [0, 0x1000, 0x2000, 0x3ff000, 0x400000, 0x401000, 0x10000000, 0xffffa000];

    // Near the edges of the pages, so that accesses overlap and cross.
    private static readonly Gen<uint> Addresses = Gen.Select(
        Gen.OneOf(Pages),
        Gen.OneOf(Gen.UInt[0, 24], Gen.UInt[4072, 4095]),
        (page, offset) => page + offset
    );

    /// <summary>Half of them stay on the page of the one before, as shortcuts need.</summary>
    public static Gen<Operation[]> Operations { get; } =
        Gen.Select(
                Addresses,
                Gen.Select(Gen.Int[0, 99], Addresses, Gen.OneOf(Gen.Int[0, 40], Gen.Int[4000, 13000]), Gen.Long).Array[
                    1,
                    3
                ],
                (address, parts) =>
                    parts.Select(part => new Operation(part.Item1, address, part.Item2, part.Item3, part.Item4))
            )
            .Array[10, 80]
            .Select(runs => runs.SelectMany(run => run).ToArray());

    /// <summary>Each policy that a machine can use, and "none" for no swapping.</summary>
    public static TheoryData<string> Policies =>
        [
            "none",
            "nru:4",
            "working-set:3",
            .. PolicyNames.All.Where(policy => !policy.NeedsFuture).Select(policy => policy.Name),
        ];

    public static Gen<VmSimOptions> Machines(string policy) =>
        Gen.Select(Gen.Int[1, 5], Gen.Int[0, 3], Gen.OneOf("lru", "fifo"), (frames, tlb, tlbPolicy) =>
            new VmSimOptions
            {
                Frames = policy == "none" ? null : frames,
                Policy = policy == "none" ? null : (Policy)policy,
                Tlb = tlb,
                TlbPolicy = tlbPolicy,
            }
        );
}
