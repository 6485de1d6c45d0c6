namespace VmSimRepl.Core;

/// <summary>What a replacement policy can see of the frames, and the one bit that it may change.</summary>
public abstract class FrameTable
{
    private protected FrameTable() { }

    /// <summary>
    /// The number of frames, up to the highest that has been used. When a victim is wanted, all are in use.
    /// </summary>
    public abstract int Count { get; }

    /// <summary>The number (address / page size) of the page in a frame.</summary>
    public abstract ulong PageIn(int frame);

    /// <summary>Whether the frame's page was loaded or referenced since its bit was last cleared.</summary>
    public abstract bool IsReferenced(int frame);

    /// <summary>Whether the frame's page was written since it was loaded.</summary>
    public abstract bool IsDirty(int frame);

    /// <summary>Clears the referenced bit of the frame's page.</summary>
    public abstract void ClearReferenced(int frame);

    /// <summary>The number of frames, in use or not.</summary>
    internal abstract int Capacity { get; }

    /// <summary>The time, measured in references. It includes the reference under way.</summary>
    internal abstract long Now { get; }
}
