namespace VmSimRepl.Core;

/// <summary>What an entry leads to. The first five are in the order of <see cref="WalkOutcome"/>.</summary>
internal enum EntryKind
{
    NoTable,
    NoPage,
    Page,

    /// <summary>Only the lab's entries say so themselves. On other machines the pager knows.</summary>
    SwappedOut,
    Bad,
    Table,
}

/// <summary>One entry that a walk has read. A walk's last step is its result.</summary>
/// <param name="Address">The simulated address that is being translated.</param>
/// <param name="Level">The level of the entry's table, where 0 is the top.</param>
/// <param name="Target">The real address of the table or frame that the entry leads to, or else 0.</param>
/// <param name="Rights">What this entry and all those above it allow.</param>
internal readonly record struct WalkStep(
    ulong Address,
    int Level,
    uint EntryAddress,
    ulong Entry,
    EntryKind Kind,
    uint Target,
    AccessRights Rights
)
{
    public bool Allows(AccessRights needs) => Kind == EntryKind.Page && Rights.Has(needs);

    public VmSimException BadEntryError(MachineShape shape)
    {
        EntryFormat format = shape.FormatAt(Level);
        bool isOutside = format.FrameOf(Entry) >= (ulong)(shape.RealSize >> shape.Geometry.OffsetBits);
        string outside = $"points outside real memory ({Spell.Size(shape.RealSize)})";
        string flaw =
            shape.IsLab
                ? (Entry + AddressBits.PageSize > (ulong)shape.RealSize ? outside : "is not a multiple of 0x1000")
            : (Entry & format.LargePage) != 0 ? "is an entry for a large page, and vmsim has no large pages"
            : (Entry & format.Reserved) != 0 ? $"has the reserved bits 0x{Entry & format.Reserved:x} set"
            : isOutside ? outside
            : "points at a table that runs past the end of real memory";
        return new VmSimException(
            $"Cannot translate {shape.Hex(Address)}: its {shape.NameOf(Level)} entry, at real "
                + $"address {shape.HexReal(EntryAddress)}, holds {shape.HexEntry(Entry)}, "
                + $"which {flaw}. Mend the entry with sim.WriteReal, or start again with sim.Reset()."
        )
        {
            Hint = flaw == outside && !shape.IsLab ? "--real-memory gives the machine up to 4G." : null,
        };
    }
}
