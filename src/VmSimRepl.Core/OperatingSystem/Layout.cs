namespace VmSimRepl.Core;

/// <summary>Hands out real pages for tables and data, at the same addresses as the course's C library.</summary>
//
//  0x0      0x1000   0x2000                  0x400000 (0x402000 with swapping)
//  | unused | UPT    | LPTs, upward ...      | data frames, upward ...
//
internal sealed class Layout(VmSimOptions options)
{
    public const uint FirstLowerTable = 0x2000;
    public const uint PlainFirstFrame = 0x400000;
    public const uint SwappingFirstFrame = 0x402000;
    private const uint UsualUpperTable = 0x1000;

    // `vmsim check` scatters the tables and frames by multiplying their addresses by this. It is odd, so no two
    // collide.
    private const uint Scatterer = 0x9e377;

    public uint UpperTable => Place(UsualUpperTable);

    public uint FirstFrame { get; } = options.Swaps ? SwappingFirstFrame : PlainFirstFrame;

    public int FrameCount { get; } = options.FrameCount;

    public int TablesTaken { get; private set; }

    public int FramesTaken { get; private set; }

    private int FreeTables => (int)((FirstFrame - FirstLowerTable) / AddressBits.PageSize) - TablesTaken;

    /// <summary>Throws unless there is room for this many more LPTs and frames.</summary>
    public void RequireRoom(uint address, int tables, int frames)
    {
        int tablesInFrames = Math.Max(0, tables - FreeTables);
        if (options.Swaps ? tablesInFrames == 0 : tablesInFrames + frames <= FrameCount - FramesTaken)
            return;

        throw new VmSimException(
            options.Swaps
                ? $"There is no room for another LPT to map {Spell.Hex(address)}: clearing "
                    + "UPT entries has used up all 1,024. Use sim.Reset()."
                : $"Real memory ({options.RealMemory}) is full: mapping {Spell.Hex(address)} needs "
                    + $"{Spell.Count(tablesInFrames + frames, "frame")}, with "
                    + $"{Spell.Grouped(FrameCount - FramesTaken)} free. "
                    + "Give it more with --real-memory SIZE, or turn on swapping with --frames N or --policy clock."
        );
    }

    public uint TakeTable() =>
        FreeTables > 0 ? Place(FirstLowerTable + ((uint)TablesTaken++ * AddressBits.PageSize)) : TakeFrame();

    public uint TakeFrame() => Place(FrameAddress(FramesTaken++));

    /// <summary>Where a fault would put its LPT and its page. The frame is null if none is free.</summary>
    public (uint? Table, uint? Frame) Preview(bool needsTable)
    {
        var copy = (Layout)MemberwiseClone();
        bool tableFits = FreeTables > 0 || FramesTaken < FrameCount;
        uint? table = needsTable && tableFits ? copy.TakeTable() : null;
        return (table, copy.FramesTaken < FrameCount ? copy.TakeFrame() : null);
    }

    public uint FrameAddress(int frame) => FirstFrame + ((uint)frame * AddressBits.PageSize);

    /// <summary>
    /// The number of the frame at a real address. Below the first frame it wraps round to a huge number.
    /// </summary>
    public uint FrameNumberAt(uint realAddress) => (realAddress - FirstFrame) / AddressBits.PageSize;

    private uint Place(uint usualAddress) => options.Scattered ? unchecked(usualAddress * Scatterer) : usualAddress;
}
