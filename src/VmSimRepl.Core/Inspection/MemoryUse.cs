namespace VmSimRepl.Core;

/// <summary>How real memory is divided, and how much of it is in use.</summary>
/// <param name="FirstLowerTable">The real address at which the LPTs start.</param>
/// <param name="FirstFrame">The real address of frame 0.</param>
/// <param name="SlotsUsed">The slots of the backing store in use.</param>
internal sealed record MemoryUse(
    uint FirstLowerTable,
    int TablesTaken,
    uint FirstFrame,
    int FramesTaken,
    int FrameCount,
    int SlotsUsed
)
{
    public uint FrameAddress(int frame) => FirstFrame + ((uint)frame * AddressBits.PageSize);
}
