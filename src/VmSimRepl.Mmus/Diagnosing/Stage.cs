using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Mmus;

/// <summary>A value that an MMU may add an index or offset to, such as the UPT's address.</summary>
/// <param name="Of">Computes the value from the correct walk.</param>
/// <param name="Kind">For a wrong base, the name of the mistake.</param>
/// <param name="Cause">For a wrong base, the mistake in words.</param>
internal sealed record Base(Func<Walk, uint> Of, string Kind = "", string Cause = "");

/// <summary>One of the three sums of a walk: UPT + upper index * 4, LPT + lower index * 4, or frame + offset.</summary>
/// <param name="Field">The name of the address's field that is added.</param>
/// <param name="Table">What the sum points into.</param>
/// <param name="Bits">The field's bits and scale.</param>
/// <param name="Bases">The right base, and then the known wrong ones.</param>
internal sealed record Stage(string Field, string Table, BitRun Bits, Base[] Bases)
{
    private static readonly Base Nothing = new(
        _ => 0,
        "no-table",
        "The table's address has no effect on where it reads. Is that address left out, still 0, or lost to a >> or & "
            + "that applies to the whole sum?"
    );

    private const string ScaledTable = "It multiplies the table's address by 4, as (table + index) * 4 does.";

    public static Stage Upper { get; } =
        new(
            "upper index",
            "UPT",
            new(31, UpperShift, EntrySize),
            [
                new(Upt),
                new(walk => Upt(walk) * EntrySize, "scaled-table", ScaledTable),
                Nothing,
                new(_ => 0x1000, "fixed-table", "It takes the UPT to be at 0x00001000, wherever it is."),
                new(
                    walk => walk.UpperEntryAddress,
                    "address-not-content",
                    "It uses the UPT entry's address as the LPT's. The LPT's address is that entry's content."
                ),
            ]
        );

    public static Stage Lower { get; } =
        new(
            "lower index",
            "LPT",
            new(UpperShift - 1, OffsetBits, EntrySize),
            [
                new(walk => walk.UpperEntry),
                new(walk => walk.UpperEntry * EntrySize, "scaled-table", ScaledTable),
                Nothing,
                new(Upt, "wrong-table", "It looks the index up in the UPT. The LPT is where the UPT entry points."),
                new(
                    walk => walk.UpperEntryAddress,
                    "wrong-table",
                    "It counts from the UPT entry's address. The LPT is where that entry points."
                ),
                .. Truncated(walk => walk.UpperEntry, "lost-bits", "the LPT's address"),
            ]
        );

    public static Stage Join { get; } =
        new(
            "offset",
            "frame",
            new(OffsetBits - 1, 0, 1),
            [
                new(Frame),
                BadJoin(_ => 0, "The frame is no part of its result."),
                BadJoin(walk => walk.LowerEntry, "It leaves the entry's flags in the frame's address."),
                BadJoin(walk => Frame(walk) << OffsetBits, "It shifts the frame left, which is an address already."),
                BadJoin(walk => Frame(walk) >> OffsetBits, "It shifts the frame right, which is an address already."),
                BadJoin(walk => walk.UpperEntry, "It uses the LPT's address in place of the frame."),
                BadJoin(walk => walk.LowerEntryAddress, "It uses the entry's address in place of its content."),
                .. Truncated(Frame, "wrong-join", "the frame"),
            ]
        );

    public static Stage[] InOrder { get; } = [Upper, Lower, Join];

    public Base RightBase => Bases[0];

    /// <summary>The name of the mistake of using the wrong bits in this sum.</summary>
    public string FieldMistake => this == Join ? "wrong-join" : "wrong-field";

    /// <summary>The sum that a review's first wrong move got wrong; null if its mistake is of another kind.</summary>
    public static Stage? Of(Review review) =>
        (review.WrongMove, review.Progress) switch
        {
            (_, { Repeats: true }) => null,
            ({ Kind: MoveKind.Read or MoveKind.ReadOutside }, { Upper: null }) => Upper,
            ({ Kind: MoveKind.Read or MoveKind.ReadOutside }, { Upper: not 0, HasLowerEntry: false }) => Lower,
            ({ Kind: MoveKind.Return }, { HasLowerEntry: true, IsMapped: true }) => Join,
            _ => null,
        };

    public uint FieldOf(uint address) => (uint)((address & ((2UL << Bits.High) - 1)) >> Bits.Low);

    public uint RightFor(Walk walk) => RightBase.Of(walk) + (FieldOf(walk.Address) * Bits.Scale);

    private static uint Upt(Walk walk) => PageStart(walk.UpperEntryAddress);

    private static uint Frame(Walk walk) => PageStart(walk.RealAddress);

    private static Base BadJoin(Func<Walk, uint> of, string cause) => new(of, "wrong-join", cause);

    private static IEnumerable<Base> Truncated(Func<Walk, uint> whole, string kind, string name) =>
        from bits in Enumerable.Range(16, 16)
        let cause = $"It keeps only the low bits of {name}."
        select new Base(walk => whole(walk) & ((1u << bits) - 1), kind, cause);
}
