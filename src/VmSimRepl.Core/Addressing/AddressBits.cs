namespace VmSimRepl.Core;

/// <summary>The three fields of a simulated address.</summary>
//
//   31           22 21           12 11               0
//  +---------------+---------------+------------------+
//  |  upper index  |  lower index  |      offset      |
//  +---------------+---------------+------------------+
//       10 bits         10 bits          12 bits
//  \---------- page number --------/
//
internal static class AddressBits
{
    public const int OffsetBits = 12;
    public const int UpperShift = 22;
    public const uint PageSize = 1 << OffsetBits;
    public const uint TableEntries = 1024;
    public const uint EntrySize = 4;
    public const uint PageCount = TableEntries * TableEntries;
    public const long SpaceSize = 1L << 32;

    public static uint UpperIndex(uint address) => address >> UpperShift;

    public static uint LowerIndex(uint address) => (address >> OffsetBits) & (TableEntries - 1);

    public static uint Offset(uint address) => address & (PageSize - 1);

    public static uint PageNumber(uint address) => address >> OffsetBits;

    public static uint PageStart(uint address) => address & ~(PageSize - 1);

    public static bool FitsInPage(uint address, int count) => Offset(address) + (uint)count <= PageSize;

    /// <summary>How many of <paramref name="count"/> bytes from <paramref name="address"/> lie in its page.</summary>
    public static int ClipToPage(uint address, long count) => (int)Math.Min(count, PageSize - Offset(address));

    public static void RequireInSpace(uint address, long count)
    {
        if (address + count > SpaceSize)
            throw RunsPastTheEnd(address, count);
    }

    private static VmSimException RunsPastTheEnd(uint address, long count) =>
        new(
            $"An access of {Spell.Count(count, "byte")} at {Spell.Hex(address)} runs past 0xffffffff, "
                + "the last simulated address."
        );
}
