namespace VmSimRepl.Core;

/// <summary>Why an access could not go ahead at once.</summary>
public enum FaultKind
{
    /// <summary>The page was there, and allowed the access.</summary>
    None,

    /// <summary>The page had no frame: it was new, or evicted. The fault handler brings it in.</summary>
    Missing,

    /// <summary>The page, or its region, does not allow the access.</summary>
    Protection,

    /// <summary>The address is in no region.</summary>
    Invalid,

    /// <summary>A fork has shared the page, and this is a write. The fault handler makes the page writable.</summary>
    CopyOnWrite,
}

/// <summary>What one access met, or would meet: a row of a textbook's worksheet.</summary>
public sealed record AccessResult
{
    internal AccessResult() { }

    /// <summary>The simulated address. Its type mixes with any other integer type, and holds any address.</summary>
    public Int128 Address { get; internal init; }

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

    /// <summary>
    /// The entries that the walk read, before any fault was handled; none after a TLB hit. To write one with
    /// <c>WriteReal</c>, cast it to the entry's size first, as in <c>(uint)entry</c>.
    /// </summary>
    public IReadOnlyList<ulong> Entries { get; internal init; } = [];

    /// <summary>What stood in the way, if anything did.</summary>
    public FaultKind Fault { get; internal init; }

    /// <summary>
    /// The frame's number, which is its real address divided by the page size; null if none was reached.
    /// </summary>
    public long? Frame { get; internal init; }

    /// <summary>The real address; null if no frame was reached.</summary>
    public uint? RealAddress { get; internal init; }

    /// <summary>What an access would meet now. Nothing changes.</summary>
    internal static AccessResult Of(Machine machine, ulong address, AccessRights needs)
    {
        Geometry geometry = machine.Shape.Geometry;
        ulong page = geometry.PageNumber(address);
        TlbLine? held = machine.Tlb?.Peek(page);
        List<WalkStep> steps = [];
        WalkStep walk = held is null ? machine.Mapper.SoundWalk(address, steps) : machine.Tables.Walk(address);

        // A TLB entry wins over the tables, except that the operating system knows a copy-on-write page.
        FaultKind fault = machine.Faults.Classify(walk, needs);
        if (held is { } line && (line.Rights.Has(needs) || fault != FaultKind.CopyOnWrite))
            fault = line.Rights.Has(needs) ? FaultKind.None : FaultKind.Protection;
        return new AccessResult
        {
            Address = address,
            Page = (long)page,
            Offset = (int)geometry.Offset(address),
            Indexes = [.. Enumerable.Range(0, geometry.Levels).Select(level => (int)geometry.Index(address, level))],
            TlbSet = (int)(page % (uint)geometry.TlbSets),
            TlbTag = (long)(page / (uint)geometry.TlbSets),
            TlbHit = held is not null,
            Entries = [.. steps.Select(step => step.Entry)],
            Fault = fault,
        }.Reaching(fault == FaultKind.None ? (held?.Frame ?? walk.Target) + geometry.Offset(address) : null, geometry);
    }

    internal static VmSimException NoFrame() =>
        new("The number is null: the look-up that it came from reached no frame. Its Fault says why.");

    internal AccessResult Reaching(uint? real, Geometry geometry) =>
        this with { RealAddress = real, Frame = real >> geometry.OffsetBits };
}
