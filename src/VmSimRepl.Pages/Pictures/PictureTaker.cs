using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Pages;

/// <summary>Watches a machine, so that it can be pictured with its last translation.</summary>
internal sealed class PictureTaker
{
    private const int Neighbours = 2;
    private const int MostFrames = 8;
    private const int MostTlbEntries = 8;
    private const int ShownBytes = 8;

    private readonly VmSim _sim;
    private readonly Dictionary<uint, uint> _pageOfFrame = [];
    private readonly TraceWatcher _traces = new();
    private readonly PictureData _data = new();
    private SwapWatcher? _swaps;
    private int? _generation;
    private (TranslationEvents Events, uint? Victim) _current;
    private (uint Address, uint Real, TranslationEvents Events, uint? Victim)? _last;

    public PictureTaker(VmSim machine)
    {
        _sim = machine;
        machine.Watch(Note);
    }

    /// <summary>The machine as it is now, as JSON.</summary>
    public string Take() => _data.Write(Snapshot());

    private Picture Snapshot()
    {
        ForgetIfReset();
        VmSimStats stats = _sim.Stats;
        MemoryUse use = _sim.MemoryUse;
        VmSimOptions options = _sim.Options;
        IReadOnlyList<TlbEntry> tlb = _sim.TlbEntries;
        int focus = _last is { } last ? (int)((last.Real - (long)use.FirstFrame) / PageSize) : 0;
        (int First, int Count) Window(int around) =>
            (
                Math.Clamp(around - (MostFrames / 2), 0, Math.Max(0, use.FramesTaken - MostFrames)),
                Math.Min(MostFrames, use.FramesTaken)
            );
        return new Picture(
            Array.ConvertAll(Enum.GetValues<CounterKind>(), counter => stats[counter]),
            new MemoryMap(
                options.RealMemory,
                _sim.UpperTable,
                use.TablesTaken,
                use.FirstFrame,
                use.FramesTaken,
                use.FrameCount,
                options.Swaps ? options.PolicyOrDefault.Name : null,
                options.Tlb,
                tlb.Count,
                _sim.Generation
            ),
            _last is var (address, real, events, victim) ? Describe(address, real, events, victim) : null,
            _swaps is null ? Frames(use, Window(focus)) : [],
            [
                .. tlb.TakeLast(MostTlbEntries)
                    .Select(entry =>
                        new long[] { PageNumber(entry.Page), PageNumber(entry.Frame), entry.Stale ? 1 : 0 }
                    ),
            ],
            _swaps?.Take(Window, focus),
            _traces.Take()
        );
    }

    private static uint[][] Around(int index, Func<uint, uint> entryAt, int? also = null)
    {
        IEnumerable<uint[]> InUse(IEnumerable<int> indexes) =>
            indexes
                .Select(other => new[] { (uint)other, entryAt((uint)other) })
                .Where(entry => entry[1] != 0)
                .Take(Neighbours);

        uint[][] entries =
        [
            .. InUse(Enumerable.Range(0, index).Reverse()),
            [(uint)index, entryAt((uint)index)],
            .. InUse(Enumerable.Range(index + 1, (int)TableEntries - index - 1)),
        ];

        // The victim's entry replaces the furthest neighbour on its side.
        if (also is { } other && !Array.Exists(entries, entry => entry[0] == other))
        {
            uint[]? furthest = other < index ? entries.MinBy(entry => entry[0]) : entries.MaxBy(entry => entry[0]);
            entries = [.. entries.Where(entry => entry != furthest || entry[0] == index), .. InUse([other])];
        }
        return [.. entries.OrderBy(entry => entry[0])];
    }

    private LastTranslation Describe(uint address, uint real, TranslationEvents events, uint? victim)
    {
        Walk walk = _sim.Walk(address);
        int? victimsEntry =
            victim is { } page && UpperIndex(page) == UpperIndex(address) ? (int)LowerIndex(page) : null;
        byte[] bytes = _sim.ReadReal(real, ClipToPage(real, Math.Min(ShownBytes, _sim.Options.RealMemory - real)));
        return new LastTranslation(
            address,
            real,
            events,
            victim,
            Around(walk.UpperIndex, index => _sim.ReadReal(_sim.UpperTable + (index * EntrySize))),
            walk.ReachedLowerTable
                ? Around(walk.LowerIndex, index => _sim.ReadReal(walk.UpperEntry + (index * EntrySize)), victimsEntry)
                : [],
            Convert.ToHexStringLower(bytes)
        );
    }

    private long[][] Frames(MemoryUse use, (int First, int Count) window) =>
        [
            .. from frame in Enumerable.Range(window.First, window.Count)
            let address = use.FrameAddress(frame)
            select new long[]
            {
                frame,
                _pageOfFrame.TryGetValue(address, out uint page) && VmSim.MappingOf(_sim.Walk(page)).Frame == address
                    ? PageNumber(page)
                    : -1L,
            },
        ];

    private void Note(MachineEvent happened)
    {
        ForgetIfReset();
        _swaps?.Note(happened);
        if (happened.Kind is EventKind.BeginRead or EventKind.BeginWrite)
            _current = (_sim.Mmu is null ? TranslationEvents.None : TranslationEvents.UsersMmu, null);
        if (happened.Kind is EventKind.NewPage && _swaps is null)
            _pageOfFrame[happened.Value] = happened.Address;
        if (happened.Kind is EventKind.CleanEviction or EventKind.DirtyEviction)
            _current.Victim = happened.Address;
        _current.Events |= happened.Kind switch
        {
            EventKind.BeginWrite => TranslationEvents.Write,
            EventKind.TlbHit => TranslationEvents.TlbHit,
            EventKind.TlbMiss => TranslationEvents.TlbMiss,
            EventKind.Fault => TranslationEvents.Fault,
            EventKind.NewTable => TranslationEvents.NewTable,
            EventKind.SwapIn => TranslationEvents.SwapIn,
            EventKind.DirtyEviction => TranslationEvents.WriteBack,
            _ => TranslationEvents.None,
        };
        if (happened.EndsReference)
            _last = (happened.Address, happened.Value, _current.Events, _current.Victim);
    }

    private void ForgetIfReset()
    {
        if (_generation == _sim.Generation)
            return;
        (_generation, _last) = (_sim.Generation, null);
        _pageOfFrame.Clear();
        _swaps = _sim.FramePool is { } pool ? new SwapWatcher(_sim, pool) : null;
    }
}
