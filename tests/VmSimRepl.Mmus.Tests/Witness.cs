using VmSimRepl.Scripting;

namespace VmSimRepl.Mmus.Tests;

/// <summary>What an MMU did in one translation.</summary>
/// <param name="Walk">The correct walk, once the page is mapped.</param>
/// <param name="Result">Null if the MMU never returned.</param>
internal sealed record Sighting(Walk Walk, bool WasMapped, List<uint> Reads, List<uint> Faults, uint? Result)
{
    public bool IsRight =>
        Result == Walk.RealAddress
        && Faults.Count == (WasMapped ? 0 : 1)
        && Faults.TrueForAll(address => address >> 12 == Walk.Address >> 12);
}

/// <summary>
/// Runs an MMU beside the machine's own walk. It shares no code with the checker, which it is to judge.
/// </summary>
internal sealed class Witness(string path, bool swapping) : IDisposable
{
    private const int MostEvents = 500;

    private static readonly VmSim Sim = ScriptGlobals.sim;
    private static readonly uint[] Fields = [0, 1, 2, 0x1ff, 0x200, 0x3fe, 0x3ff];

    private readonly MmuFile _mmu = MmuFile.Open(path, new SourceReader());
    private readonly Random _random = new(1);

    /// <summary>Whether the MMU gets any of 12,000 translations wrong, from 24 fresh starts.</summary>
    public bool Differs()
    {
        for (int start = 0; start < 24; start++)
        {
            List<Sighting> seen = [];
            IEnumerable<uint> addresses = Addresses().Take(500).TakeWhile(_ => seen.TrueForAll(each => each.IsRight));
            Start(scattered: start % 2 == 1);
            Translate(addresses, mapsOneIn: 4, seen);
            if (!seen.TrueForAll(each => each.IsRight))
                return true;
        }
        return false;
    }

    /// <summary>Translates random addresses, and for each another that differs only in the given bits.</summary>
    public List<(Sighting First, Sighting Second)> Pairs(uint flipped, bool mapped)
    {
        List<Sighting> seen = [];
        foreach (bool scattered in (bool[])[false, true])
        {
            Start(scattered);
            for (int pair = 0; pair < 20; pair++)
            {
                uint address = (uint)_random.NextInt64();
                Translate([address], mapped ? 1 : int.MaxValue, seen);
                Translate([address ^ (flipped & (uint)_random.NextInt64())], mapped ? 1 : int.MaxValue, seen);
            }
        }
        return [.. seen.Chunk(2).Select(pair => (pair[0], pair[1]))];
    }

    public void Dispose()
    {
        _mmu.Dispose();
        Sim.Mmu = null;
    }

    // Mixes addresses made of extreme fields, neighbours of the last address, and earlier addresses.
    private IEnumerable<uint> Addresses()
    {
        uint Field() => Fields[_random.Next(Fields.Length)];
        for (List<uint> earlier = [(uint)-_random.Next(2)]; ;)
        {
            earlier.Add(
                _random.Next(4) switch
                {
                    0 => (Field() << 22) | (Field() << 12) | (Field() << 2) | (Field() & 3),
                    1 => earlier[^1] ^ (1u << _random.Next(32)),
                    2 => earlier[_random.Next(earlier.Count)],
                    _ => (uint)_random.NextInt64(),
                }
            );
            yield return earlier[^1];
        }
    }

    private void Start(bool scattered)
    {
        VmSimOptions options = new() { RealMemory = 1L << 32, Scattered = scattered, Frames = swapping ? 4 : null };
        Printed.By(() => MmuFile.Start(options, _mmu, timeout: null));

        // As docs/mmu.md says, real page 0 need not hold zeros.
        Sim.WriteReal(0, Enumerable.Repeat((byte)0x11, 4096).ToArray());
    }

    private static void Translate(IEnumerable<uint> addresses, int mapsOneIn, List<Sighting> seen)
    {
        Func<uint, uint> user = Sim.Mmu ?? throw new InvalidOperationException("The MMU did not load.");
        void Note(MachineEvent happened)
        {
            if (!Sim.IsInUsersMmu)
                return;
            if (happened.Kind is EventKind.UserRead or EventKind.UserReadOutside)
                seen[^1].Reads.Add((uint)happened.Address);
            if (happened.Kind is EventKind.Fault or EventKind.NeedlessFault)
                seen[^1].Faults.Add((uint)happened.Address);
            if (seen[^1].Reads.Count + seen[^1].Faults.Count > MostEvents)
                throw new InvalidOperationException("The MMU is in a loop.");
        }
        uint Watched(uint address)
        {
            uint result = user(address);
            seen[^1] = seen[^1] with { Walk = Sim.Walk(address), Result = result };
            return result;
        }
        void TranslateAll()
        {
            foreach (uint address in addresses)
            {
                if ((seen.Count + 1) % mapsOneIn == 0)
                    Sim.MapFault(address);
                seen.Add(new(Sim.Walk(address), Sim.Walk(address).Outcome == WalkOutcome.Mapped, [], [], null));
                Sim.Translate(address);
            }
        }

        Sim.Mmu = Watched;
        Sim.Watch(Note);
        Printed.By(() => new Evaluator().Guarded(TranslateAll, TimeSpan.FromSeconds(10)));
        Sim.Unwatch(Note);
        Sim.Mmu = user;
    }
}
