using CsCheck;

namespace VmSimRepl.Core.Tests;

/// <summary>Seeded sequences of operations, against a plain model or against the plain path.</summary>
public sealed class ModelTests
{
    private static readonly uint[] Pages =
    [
        0,
        0x1000,
        0x2000,
        0x3000,
        0x3ff000,
        0x400000,
        0x7ffff000,
        0x80000000,
        0xffffa000,
    ];

    // Near the edges of a few pages, so that accesses overlap and cross.
    private static readonly Gen<uint> Addresses = Gen.Select(
        Gen.OneOf(Pages),
        Gen.OneOf(Gen.UInt[0, 24], Gen.UInt[4072, 4095]),
        (page, offset) => page + offset
    );
    private static readonly Gen<(int Kind, uint Address, int Size, long Value)[]> Operations = Gen.Select(
        Gen.Int[0, 99],
        Addresses,
        Gen.OneOf(Gen.Int[0, 40], Gen.Int[4000, 13000]),
        Gen.Long
    ).Array[20, 120];

    private static readonly Gen<VmSimOptions> Machines = Gen.Select(
        Gen.Int[0, 5],
        Gen.OneOf("fifo", "lru", "mru", "random", "clock", "clock-cold"),
        Gen.Int[0, 3],
        (frames, policy, tlb) =>
            frames == 0
                ? new VmSimOptions { Tlb = tlb }
                : new VmSimOptions
                {
                    Frames = frames,
                    Policy = policy,
                    Tlb = tlb,
                }
    );

    [Fact]
    public void Memory_behaves_as_a_dictionary_of_bytes_under_any_policy_and_frame_count() =>
        Gen.Select(Machines, Operations)
            .Check(120, test =>
            {
                var sim = new VmSim(test.Item1);
                Dictionary<long, byte> model = [];
                byte[] Expected(uint address, int size) =>
                    [.. Enumerable.Range(0, size).Select(i => model.GetValueOrDefault(address + (long)i))];

                foreach (var (kind, address, size, value) in test.Item2)
                {
                    byte[] bytes =
                        kind < 30 ? BitConverter.GetBytes(value)
                        : kind < 50 ? [.. Enumerable.Range(0, size).Select(i => (byte)(value + i))]
                        : [];
                    if (kind < 30)
                        sim.Write(address, value);
                    else if (kind < 50)
                        sim.Write(address, bytes);
                    else if (kind < 80)
                        Assert.Equal(Expected(address, 8), BitConverter.GetBytes(sim.Read<long>(address)));
                    else
                        Assert.True(Expected(address, size).AsSpan().SequenceEqual(sim.Read(address, size)));
                    for (int i = 0; i < bytes.Length; i++)
                        model[address + (long)i] = bytes[i];
                }
                Assert.DoesNotContain(model, pair => sim.Peek(pair.Key) != pair.Value);
            });

    [Fact]
    public void Heap_blocks_are_aligned_apart_and_reclaimed_whole() =>
        Gen.Select(Gen.Bool, Gen.OneOf(Gen.Int[0, 100], Gen.Int[0, 1 << 24]))
            .Array[1, 200]
            .Check(100, steps =>
            {
                var sim = new VmSim();
                List<(long Start, long End)> live = [];
                foreach (var (frees, size) in steps)
                {
                    if (frees && live.Count > 0)
                    {
                        sim.Free(live[size % live.Count].Start);
                        live.RemoveAt(size % live.Count);
                        continue;
                    }
                    long start = sim.Alloc(size),
                        end = start + Math.Max(size, 1);
                    Assert.Equal(0, start % 8);
                    Assert.DoesNotContain(live, block => block.Start < end && start < block.End);
                    live.Add((start, end));
                }
                live.ForEach(block => sim.Free(block.Start));
                Assert.Equal(0x1000u, sim.Alloc(0xfffff000));
            });

    [Fact]
    public void Shortcuts_never_show()
    {
        int casesWithShortcuts = 0;
        Operations.Check(300, operations =>
        {
            // A watched machine takes no shortcuts.
            VmSim fast = new(),
                plain = new();
            plain.Watch(_ => { });
            foreach (var (kind, address, size, value) in operations)
            {
                Assert.Equal(Try(plain, kind, address, size, value), Try(fast, kind, address, size, value));
                Assert.Equal(plain.Stats, fast.Stats);
            }
            Assert.Equal(0, plain.ShortcutsTaken);
            Assert.True(plain.ReadReal(0, 0x8000).AsSpan().SequenceEqual(fast.ReadReal(0, 0x8000)));
            Assert.True(plain.ReadReal(0x400000, 0x20000).AsSpan().SequenceEqual(fast.ReadReal(0x400000, 0x20000)));
            casesWithShortcuts += Math.Sign(fast.ShortcutsTaken);
        });
        Assert.InRange(casesWithShortcuts, 150, 300);
    }

    private static string Try(VmSim sim, int kind, uint address, int size, long value)
    {
        // What an edited entry may point at: nothing, a table, a frame, or a page not handed out yet.
        uint[] targets = [0, 0x1000, 0x2000, 0x3000, 0x400000, 0x401000, 0x402000, 0x408000];
        uint target = targets[(ulong)value % (ulong)targets.Length];
        try
        {
            switch (kind)
            {
                case < 20:
                    sim.Write(address, value);
                    break;
                case < 35:
                    sim.Write(address & ~3u, target);
                    break;
                case < 70:
                    return $"{sim.Read<long>(address)} {sim.Read<byte>(address)} {sim.Read<Guid>(address)}";
                case < 76:
                    return $"{sim.Translate(address)} {Convert.ToHexString(sim.Read(address, size))}";
                case < 88:
                    sim.WriteReal(sim.Walk(address).LowerEntryAddress, target);
                    break;
                case < 93:
                    sim.WriteReal(sim.Walk(address).UpperEntryAddress, target);
                    break;
                case < 95:
                    sim.Mmu = simulated => 0x400000 + (simulated & 0x1fff);
                    break;
                case < 98:
                    sim.Mmu = null;
                    break;
                default:
                    sim.Reset(new VmSimOptions { Frames = size % 3 == 0 ? 2 : null });
                    break;
            }
            return "";
        }
        catch (VmSimException e)
        {
            return e.Message;
        }
    }
}
