using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Labs;

/// <summary>Watches a machine, so that it can be pictured with its last translation.</summary>
internal sealed class PictureTaker
{
    private const int Neighbours = 2;
    private const int MostFrames = 8;
    private const int MostTlbEntries = 8;
    private const int ShownBytes = 8;

    private readonly VmSim _sim;
    private readonly Dictionary<uint, uint> _pageOfFrame = [];
    private int _generation;
    private (TranslationEvents Events, uint? Victim) _current;
    private (uint Address, uint Real, TranslationEvents Events, uint? Victim)? _last;

    public PictureTaker(VmSim machine)
    {
        (_sim, _generation) = (machine, machine.Generation);
        machine.Watch(Note);
    }

    public Picture Take()
    {
        ForgetIfReset();
        MemoryUse use = _sim.MemoryUse;
        VmSimOptions options = _sim.Options;
        return new Picture(
            [.. _sim.Stats.Named().Select(counter => counter.Value)],
            new MemoryMap(
                options.RealMemory,
                _sim.UpperTable,
                use.TablesTaken,
                use.FirstFrame,
                use.FramesTaken,
                use.FrameCount,
                options.Swaps ? options.PolicyOrDefault.Name : null,
                options.Tlb
            ),
            _last is var (address, real, events, victim) ? Describe(address, real, events, victim) : null,
            Frames(use),
            [
                .. _sim
                    .TlbEntries.TakeLast(MostTlbEntries)
                    .Select(entry =>
                        new long[] { PageNumber(entry.Page), PageNumber(entry.Frame), entry.Stale ? 1 : 0 }
                    ),
            ]
        );
    }

    private static uint[][] Around(int index, Func<uint, uint> entryAt)
    {
        IEnumerable<uint[]> InUse(IEnumerable<int> indexes) =>
            indexes
                .Select(other => new[] { (uint)other, entryAt((uint)other) })
                .Where(entry => entry[1] != 0)
                .Take(Neighbours);

        return
        [
            .. InUse(Enumerable.Range(0, index).Reverse()).Reverse(),
            [(uint)index, entryAt((uint)index)],
            .. InUse(Enumerable.Range(index + 1, (int)TableEntries - index - 1)),
        ];
    }

    private LastTranslation Describe(uint address, uint real, TranslationEvents events, uint? victim)
    {
        Walk walk = _sim.Walk(address);
        byte[] bytes = _sim.ReadReal(real, ClipToPage(real, Math.Min(ShownBytes, _sim.Options.RealMemory - real)));
        return new LastTranslation(
            address,
            real,
            events,
            victim,
            Around(walk.UpperIndex, index => _sim.ReadReal(_sim.UpperTable + (index * EntrySize))),
            walk.ReachedLowerTable
                ? Around(walk.LowerIndex, index => _sim.ReadReal(walk.UpperEntry + (index * EntrySize)))
                : [],
            Convert.ToHexStringLower(bytes)
        );
    }

    private long[][] Frames(MemoryUse use)
    {
        int focus = _last is { } last ? (int)((last.Real - (long)use.FirstFrame) / PageSize) : 0;
        int first = Math.Clamp(focus - (MostFrames / 2), 0, Math.Max(0, use.FramesTaken - MostFrames));
        return
        [
            .. Enumerable
                .Range(first, Math.Min(MostFrames, use.FramesTaken))
                .Select(frame =>
                {
                    uint address = use.FrameAddress(frame);
                    return
                        _pageOfFrame.TryGetValue(address, out uint page)
                        && VmSim.MappingOf(_sim.Walk(page)) is var mapping
                        && mapping.Frame == address
                        ? new long[] { frame, PageNumber(page), Offset(mapping.Entry) }
                        : [frame, -1, 0];
                }),
        ];
    }

    private void Note(MachineEvent happened)
    {
        ForgetIfReset();
        if (happened.Kind is EventKind.BeginRead or EventKind.BeginWrite)
            _current = default;
        if (happened.Kind is EventKind.NewPage or EventKind.SwapIn)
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
    }
}
