namespace VmSimRepl.Core;

/// <summary>
/// An LPT entry of the lab's machine when it swaps. Without swapping, an entry is a bare real address.
/// </summary>
//
//  resident:  | frame's real address (31..12) | 0 ... 0 | dirty 4 | referenced 2 | 1 |
//  evicted:   | swap slot, from 1 (31..8)               | 0 ...                    0 |
//
internal readonly record struct TableEntry(uint Bits)
{
    public const uint Resident = 0x1;
    public const uint Referenced = 0x2;
    public const uint Dirty = 0x4;
    private const int SlotShift = 8;

    public bool IsResident => Has(Resident);

    public uint Frame => AddressBits.PageStart(Bits);

    public int Slot => (int)(Bits >> SlotShift);

    public static TableEntry InSlot(int slot) => new((uint)slot << SlotShift);

    public bool Has(uint flag) => (Bits & flag) != 0;
}
