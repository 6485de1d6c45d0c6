namespace VmSimRepl.Core;

/// <summary>Hands out ranges of simulated addresses, best fit first. It keeps its books on the host and touches no page.</summary>
internal sealed class Heap
{
    private const long Start = 0x1000;
    private const long Alignment = 8;

    private readonly Dictionary<long, long> _blockSizes = [];
    private readonly Dictionary<long, Hole> _holesByStart = [];
    private readonly Dictionary<long, Hole> _holesByEnd = [];
    private readonly SortedSet<Hole> _holesBySize = [];

    public Heap() => Add(new Hole(Start, AddressBits.SpaceSize - Start));

    public uint Alloc(long requested)
    {
        // Even an empty block gets an address of its own, so that it can be freed.
        long size = (Math.Max(requested, 1) + Alignment - 1) / Alignment * Alignment;
        Hole hole = _holesBySize.GetViewBetween(new Hole(0, size), new Hole(0, long.MaxValue)).Min ?? throw new VmSimException(
            $"The heap has no room for {Spell.Count(requested, "byte")}: its largest free range is " +
            $"{Spell.Count(_holesBySize.Max?.Size ?? 0, "byte")}. Free a block, or ask for less.");

        Remove(hole);
        if (hole.Size > size) Add(new Hole(hole.Start + size, hole.Size - size));
        _blockSizes[hole.Start] = size;
        return (uint)hole.Start;
    }

    public void Free(uint address)
    {
        if (!_blockSizes.Remove(address, out long size))
        {
            throw new VmSimException(
                $"Cannot free {Spell.Hex(address)}: no allocated block starts there. It was freed already, or did not come from Alloc.");
        }

        long start = address, end = address + size;
        if (_holesByEnd.TryGetValue(start, out Hole? before)) start = Remove(before).Start;
        if (_holesByStart.TryGetValue(end, out Hole? after)) end = Remove(after).End;
        Add(new Hole(start, end - start));
    }

    private void Add(Hole hole)
    {
        _holesBySize.Add(hole);
        _holesByStart[hole.Start] = _holesByEnd[hole.End] = hole;
    }

    private Hole Remove(Hole hole)
    {
        _holesBySize.Remove(hole);
        _holesByStart.Remove(hole.Start);
        _holesByEnd.Remove(hole.End);
        return hole;
    }

    private sealed record Hole(long Start, long Size) : IComparable<Hole>
    {
        public long End => Start + Size;

        public int CompareTo(Hole? other) =>
            other is null ? 1 : Size != other.Size ? Size.CompareTo(other.Size) : Start.CompareTo(other.Start);
    }
}
