using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Labs;

/// <summary>Follows one machine's evictions, to picture why the last was chosen and where the pages went.</summary>
internal sealed class SwapWatcher(FramePool pool, MemoryUse layout)
{
    // The reasons are gone once the victim is chosen, so every fault must look at all the frames beforehand.
    private const int MostWatchedFrames = 32;
    private const int MostStored = 8;

    private readonly List<(uint Page, int Slot)> _stored = [];
    private PoolReading? _atFault;
    private Eviction? _eviction;

    public void Note(MachineEvent happened)
    {
        switch (happened.Kind)
        {
            case EventKind.Fault when pool.Count == layout.FrameCount && pool.Count <= MostWatchedFrames:
                _atFault = pool.Read(0, pool.Count);
                break;
            case EventKind.CleanEviction or EventKind.DirtyEviction:
                int frame = (int)((happened.Value - layout.FirstFrame) / PageSize);
                _eviction = new(
                    PageNumber(happened.Address),
                    frame,
                    happened.Number,
                    happened.Kind == EventKind.DirtyEviction,
                    _atFault
                );
                _stored.Add((_eviction.Page, _eviction.Slot));
                if (_stored.Count > 4 * MostStored)
                    _stored.RemoveAt(0);
                break;
            case EventKind.SwapIn:
                _stored.RemoveAll(stored => stored.Slot == happened.Number);
                break;
        }
    }

    /// <param name="window">Gives the first of the frames to show, and their number, around one of them.</param>
    /// <param name="focus">The frame to show if the step evicted nothing.</param>
    public SwapPicture Take(Func<int, (int First, int Count)> window, int focus)
    {
        Eviction? eviction = Interlocked.Exchange(ref _eviction, null);
        var (first, count) = window(eviction?.Frame ?? focus);
        if (eviction?.Before is { } before)
            eviction = eviction with
            {
                Before = before with { Rule = "", Frames = before.Frames[first..(first + count)] },
            };
        return new(
            pool.Read(first, count),
            eviction,
            [
                .. _stored
                    .TakeLast(MostStored)
                    .OrderBy(stored => stored.Slot)
                    .Select(stored => new long[] { stored.Page, stored.Slot }),
            ]
        );
    }
}
