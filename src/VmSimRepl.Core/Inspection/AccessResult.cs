namespace VmSimRepl.Core;

/// <summary>Why an access could not go ahead at once.</summary>
public enum FaultKind
{
    /// <summary>The page was there, and allowed the access.</summary>
    None,

    /// <summary>The page had no frame: it was new, or evicted. The fault handler brings it in.</summary>
    Missing,

    /// <summary>The page does not allow the access.</summary>
    Protection,
}

/// <summary>What one access met, or would meet: a row of a textbook's worksheet.</summary>
public sealed record AccessResult
{
    internal AccessResult() { }

    /// <summary>The simulated address.</summary>
    public ulong Address { get; internal init; }

    /// <summary>The page's number.</summary>
    public long Page { get; internal init; }

    /// <summary>The position of the byte in its page.</summary>
    public int Offset { get; internal init; }

    /// <summary>The index into the table at each level, from the top.</summary>
    public IReadOnlyList<int> Indexes { get; internal init; } = [];

    /// <summary>The page's set in the TLB: its number modulo the number of sets.</summary>
    public int TlbSet { get; internal init; }

    /// <summary>The page's tag in the TLB: its number divided by the number of sets.</summary>
    public long TlbTag { get; internal init; }

    /// <summary>Whether the TLB had the page.</summary>
    public bool TlbHit { get; internal init; }

    /// <summary>The entries that the walk read, before any fault was handled. After a TLB hit there are none.</summary>
    public IReadOnlyList<ulong> Entries { get; internal init; } = [];

    /// <summary>What stood in the way, if anything did.</summary>
    public FaultKind Fault { get; internal init; }

    /// <summary>
    /// The frame's number, which is its real address divided by the page size; null if none was reached.
    /// </summary>
    public long? Frame { get; internal init; }

    /// <summary>The real address; null if no frame was reached.</summary>
    public uint? RealAddress { get; internal init; }

    internal AccessResult Reaching(uint? real, Geometry geometry) =>
        this with { RealAddress = real, Frame = real >> geometry.OffsetBits };
}
