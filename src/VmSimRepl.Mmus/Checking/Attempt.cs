using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

internal enum MoveKind
{
    Read,
    ReadOutside,
    Write,
    Fault,
    Return,
}

/// <summary>One thing that an MMU does that the machine can see.</summary>
internal readonly record struct Move(MoveKind Kind, uint Address, uint Value = 0, int Size = 4)
{
    public override string ToString() =>
        Kind switch
        {
            MoveKind.Read => $"read {Hex(Address)}: {Hex(Value)}" + (Size == 4 ? "" : $" ({Count(Size, "byte")})"),
            MoveKind.ReadOutside => $"read {Hex(Address)}: outside memory",
            MoveKind.Write => $"write {Hex(Address)}: {Hex(Value)}",
            MoveKind.Fault => $"fault {Hex(Address)}",
            _ => $"return {Hex(Address)}",
        };
}

/// <summary>One translation by the user's MMU, beside what the tables called for.</summary>
/// <param name="Before">The walk as the tables stood when it began.</param>
/// <param name="After">The walk once the page is mapped.</param>
/// <param name="UpperTable">The UPT's real address.</param>
internal sealed record Attempt(Walk Before, Walk After, uint UpperTable)
{
    public const int KeptMoves = 200;

    /// <summary>The first of its moves; an endless one has more.</summary>
    public List<Move> Moves { get; } = [];

    public uint Address => Before.Address;

    public bool WasMapped => Before.Outcome == WalkOutcome.Mapped;

    public string Situation =>
        Before.Outcome switch
        {
            WalkOutcome.Mapped => "a mapped page",
            WalkOutcome.NoPage => "a page that has an LPT but no frame",
            _ => "a page that has no LPT",
        };

    public static Attempt At(VmSim machine, uint address)
    {
        Walk before = machine.Walk(address);
        if (before.Outcome == WalkOutcome.Mapped)
            return new Attempt(before, before, machine.UpperTable);

        var (newTable, newFrame) = machine.PreviewFault(before);
        uint table = newTable ?? before.UpperEntry,
            frame = newFrame.GetValueOrDefault();
        var after = new Walk(
            address,
            WalkOutcome.Mapped,
            before.UpperEntryAddress,
            table,
            table + ((uint)before.LowerIndex * AddressBits.EntrySize),
            frame,
            frame + (uint)before.Offset
        );
        return new Attempt(before, after, machine.UpperTable);
    }

    public bool IsInPage(uint address) => AddressBits.PageNumber(address) == AddressBits.PageNumber(Address);
}
