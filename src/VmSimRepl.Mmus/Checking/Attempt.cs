using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

internal enum MoveKind
{
    Read,
    ReadOutside,
    Write,
    SetBits,
    Fault,
    Return,
}

/// <summary>One thing that an MMU does that the machine can see.</summary>
internal readonly record struct Move(MoveKind Kind, uint Address, uint Value = 0, int Size = 4)
{
    /// <summary>Finds the line that made it.</summary>
    public Func<SourceLine?>? Where { get; init; }

    public override string ToString() =>
        Kind switch
        {
            MoveKind.Read => $"read {Hex(Address)}: {Hex(Value)}" + (Size == 4 ? "" : $" ({Count(Size, "byte")})"),
            MoveKind.ReadOutside => $"read {Hex(Address)}: outside memory",
            MoveKind.Write or MoveKind.SetBits => $"write {Hex(Address)}: {Hex(Value)}",
            MoveKind.Fault => $"fault {Hex(Address)}",
            _ => $"return {Hex(Address)}",
        };
}

/// <summary>One translation by the user's MMU, beside what the tables called for.</summary>
/// <param name="Before">The walk as the tables stood when it began.</param>
/// <param name="UpperTable">The UPT's real address.</param>
/// <param name="Number">How many translations its check made before it.</param>
internal sealed record Attempt(Walk Before, uint UpperTable, int Number)
{
    public const int KeptMoves = 200;

    /// <summary>The walk once the page is mapped, which <see cref="Settle"/> finds out.</summary>
    public Walk After { get; private set; }

    /// <summary>The first of its moves; an endless one has more.</summary>
    public List<Move> Moves { get; } = [];

    /// <summary>Finds the line at which it threw, crashed or was stopped.</summary>
    public Func<SourceLine?>? EndedAt { get; set; }

    public uint Address => Before.Address;

    public bool WasMapped => Before.Outcome == WalkOutcome.Mapped;

    public string Situation =>
        Before.Outcome switch
        {
            WalkOutcome.Mapped => "a mapped page",
            WalkOutcome.NoPage => "a page that has an LPT but no frame",
            WalkOutcome.SwappedOut => "a page that has been evicted",
            _ => "a page that has no LPT",
        };

    /// <summary>Once the MMU has had its turn, maps the page if it has not.</summary>
    public void Settle()
    {
        if (After == default && !WasMapped && sim.Walk(Address).Outcome != WalkOutcome.Mapped)
            sim.MapFault(Address);
        if (After == default)
            After = WasMapped ? Before : sim.Walk(Address);
    }

    public bool IsInPage(uint address) => AddressBits.PageNumber(address) == AddressBits.PageNumber(Address);
}
