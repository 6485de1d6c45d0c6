using CsCheck;

namespace VmSimRepl.Core.Tests;

/// <summary>Seeded sequences of operations, against plain models.</summary>
public sealed class ModelTests
{
    [Theory]
    [MemberData(nameof(Cases.Policies), MemberType = typeof(Cases))]
    public void Memory_behaves_as_a_dictionary_of_pages_however_tables_and_frames_are_shared(string policy) =>
        Gen.Select(Cases.Machines(policy), Cases.Operations)
            .Check(60, test =>
            {
                var sim = new VmSim(test.Item1);
                var model = new SharedPages();
                foreach (Operation operation in test.Item2)
                    Apply(sim, model, operation);
                foreach (uint address in test.Item2.Select(operation => operation.Address))
                    Assert.Equal(model.At(address), sim.Peek(address) ?? 0);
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

    private static void Apply(VmSim sim, SharedPages model, Operation operation)
    {
        var (kind, address, other, size, value) = operation;
        byte[] Expected(int count) => [.. Enumerable.Range(0, count).Select(i => model.At(address + (uint)i))];
        byte[] bytes =
            kind < 30 ? BitConverter.GetBytes(value) : [.. Enumerable.Range(0, size).Select(i => (byte)(value + i))];
        switch (kind)
        {
            case < 40:
                if (kind < 30)
                    sim.Write(address, value);
                else
                    sim.Write(address, bytes);
                for (uint i = 0; i < bytes.Length; i++)
                    model.At(address + i) = bytes[i];
                break;
            case < 45:
                sim.WriteReal(sim.Translate(address), model.At(address) = (byte)value);
                break;
            case < 75:
                Assert.Equal(Expected(8), BitConverter.GetBytes(sim.Read<long>(address)));
                break;
            case < 85:
                Assert.True(Expected(size).AsSpan().SequenceEqual(sim.Read(address, size)));
                break;
            default:
                Edit(sim, model, kind, address, other);
                break;
        }
    }

    // As an operating system would: the source may be resident or evicted by now, and the TLB is flushed.
    private static void Edit(VmSim sim, SharedPages model, int kind, uint target, uint source)
    {
        sim.MapFault(source);
        sim.MapFault(target);
        Walk from = sim.Walk(source),
            to = sim.Walk(target);
        if (kind < 93)
        {
            // A new alias need not copy the bits. Over an entry of the same page, a copy could clear the dirty one.
            if (from.LowerEntry >> 8 != to.LowerEntry >> 8)
                sim.WriteReal(to.LowerEntryAddress, from.LowerEntry & (kind < 88 ? ~6u : ~0u));
            model.TableOf(target)[to.LowerIndex] = model.PageOf(source);
        }
        else if (kind < 97)
        {
            sim.WriteReal(to.UpperEntryAddress, from.UpperEntry);
            model.Tables[to.UpperIndex] = model.TableOf(source);
        }
        else
        {
            sim.WriteReal(to.LowerEntryAddress, 0);
            model.TableOf(target)[to.LowerIndex] = null;
        }
        sim.FlushTlb();
    }

    /// <summary>Tables of pages, with no frames to run out of.</summary>
    private sealed class SharedPages
    {
        public byte[]?[]?[] Tables { get; } = new byte[1024][][];

        public byte[]?[] TableOf(uint address) => Tables[address >> 22] ??= new byte[1024][];

        public byte[] PageOf(uint address) => TableOf(address)[(address >> 12) & 1023] ??= new byte[4096];

        public ref byte At(uint address) => ref PageOf(address)[address & 4095];
    }
}
