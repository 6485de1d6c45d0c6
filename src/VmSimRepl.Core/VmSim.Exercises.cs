namespace VmSimRepl.Core;

// Posing a textbook's exercise: given tables, a given TLB, and what an access meets.
// Page and frame numbers are Int128, because every integer type converts to that without a cast.
public sealed partial class VmSim
{
    /// <summary>How this machine splits an address, and how large its pages and entries are.</summary>
    public Geometry Geometry => Shape.Geometry;

    /// <summary>The real address of the top table. Set it to use tables that you wrote. That flushes the TLB.</summary>
    public TableAddress Root
    {
        get => _machine.Tables.Root;
        set
        {
            uint root = value;
            _machine.Memory.Require(root, Shape.TableSize(0));
            if (root % Geometry.EntrySize != 0)
                throw new VmSimException(
                    $"A table cannot start at {Shape.HexReal(root)}: use a multiple of {Geometry.EntrySize}, the size "
                        + "of an entry. If that is a frame's number, multiply it by the page size."
                );
            PlainPath().SetRoot(root);
        }
    }

    /// <summary>The bytes that the tables take now.</summary>
    public long TableBytes => _machine.Memory.Tables.LinkedBytes;

    /// <summary>The pages of real memory that are in use, for data or for tables.</summary>
    public long PagesInUse => _machine.Allocator.PagesInUse;

    /// <summary>The numbers of the frames that the next faults take, before any other, as in <c>[13, 14]</c>.</summary>
    public FrameList FreeList
    {
        get => [.. _machine.Allocator.FreeList?.Where(_machine.Allocator.IsFree).Select(frame => (Int128)frame) ?? []];
        set
        {
            uint[] frames = [.. value.Select(frame => FrameAddress(frame) >> Geometry.OffsetBits)];
            HashSet<uint> seen = [];
            foreach (uint frame in frames)
            {
                string? flaw =
                    !seen.Add(frame) ? "is listed twice"
                    : !_machine.Allocator.IsFree(frame) ? "is in use"
                    : _machine.Layout.IsFrame(frame) || (!Options.Swaps && frame > 0) ? null
                    : $"is not among the frames, {_machine.Layout.FirstFrame} to "
                        + $"{_machine.Layout.FirstFrame + _machine.Layout.FrameCount - 1}";
                if (flaw is not null)
                    throw new VmSimException($"Frame {frame} {flaw}, so it cannot go on the free list.");
            }
            _machine.Allocator.FreeList = [.. frames];
        }
    }

    /// <summary>Writes a page's entry, and makes any table that it needs. The frame's bytes stay as they are.</summary>
    /// <param name="page">The page's number.</param>
    /// <param name="frame">The frame's number: its real address divided by the page size.</param>
    /// <param name="rights">Any of r, w, x and u. A right that an entry has no bit for is always granted.</param>
    public void MapPage(Int128 page, Int128? frame, string rights = "rwxu") =>
        ForEditing().Mapper.MapPage(PageAddress(page), FrameAddress(frame), RightsText.Parse(rights));

    /// <summary>Clears a page's entry. Its frame is free again, unless another entry leads there.</summary>
    /// <param name="page">The page's number.</param>
    public void UnmapPage(Int128 page) => ForEditing().Mapper.UnmapPage(PageAddress(page));

    /// <summary>Adds an entry to the TLB as the newest of its set, whatever the tables say.</summary>
    /// <param name="page">The page's number.</param>
    /// <param name="frame">The frame's number.</param>
    /// <param name="rights">Any of r, w, x and u. A right that an entry has no bit for is always granted.</param>
    public void LoadTlb(Int128 page, Int128? frame, string rights = "rwxu")
    {
        Tlb tlb = ForEditing().Tlb ?? throw new VmSimException(TlbPolicies.NoTlb);
        AccessRights granted = Shape.Leaf.RightsOf(Shape.Leaf.BitsOf(RightsText.Parse(rights)));
        tlb.Add(Geometry.PageNumber(PageAddress(page)), FrameAddress(frame), granted);
        _machine.Shortcuts.ForgetAll();

        // The frame is in use now, even if no table leads to it, so a fault must not take it.
        if (_machine.Allocator.IsFree(FrameAddress(frame) >> Geometry.OffsetBits))
            _machine.Allocator.Take(FrameAddress(frame) >> Geometry.OffsetBits);
    }

    /// <summary>What an access would meet now, in the TLB and the tables. Nothing changes.</summary>
    /// <param name="address">A simulated address.</param>
    /// <param name="needs">The rights that the access needs: r, w or x, and u for one in user mode.</param>
    public AccessResult Lookup(Address address, string needs = "r") =>
        AccessResult.Of(_machine, Shape.Require(address.Wide), RightsText.Parse(needs));

    /// <summary>Makes a reference, without moving data, and says what it met. A refusal does not throw.</summary>
    /// <inheritdoc cref="Lookup(Address, string)" path="/param"/>
    public AccessResult Access(Address address, string needs = "r")
    {
        AccessResult met = Lookup(address, needs);
        uint? real = PlainPath().Bus.TryReference(address.Wide, RightsText.Parse(needs));

        // If the access was refused, the fault to report is the last one, which a handler may have changed.
        FaultKind fault = real is not null ? met.Fault : Lookup(address, needs).Fault;
        return met.Reaching(real, Geometry) with { Fault = fault };
    }

    private Machine ForEditing()
    {
        _machine.Pager?.RefuseReentry();
        return PlainPath();
    }

    // A page of the high half may also be given as its sign-extended address divided by the page size.
    private ulong PageAddress(Int128 page)
    {
        ulong start = (ulong)page << Geometry.OffsetBits;
        bool isHighHalf = Shape.SignExtends && start >= ~Shape.LastLowAddress && start >> Geometry.OffsetBits == page;
        return isHighHalf || (page >= 0 && page >> Geometry.PageBits == 0)
            ? Shape.Extend(start)
            : throw new VmSimException(
                FormattableString.Invariant($"There is no page {page}: pages run from 0 to ")
                    + $"{(1L << Geometry.PageBits) - 1}. A page's number is its address divided by {Geometry.PageSize}."
            );
    }

    private uint FrameAddress(Int128? frame) =>
        (frame ?? throw AccessResult.NoFrame()) >= 0 && frame < _machine.Layout.NameablePages
            ? (uint)frame.Value << Geometry.OffsetBits
            : throw new VmSimException(
                FormattableString.Invariant($"There is no frame {frame}: frames run from 0 to ")
                    + $"{_machine.Layout.NameablePages - 1}, "
                    + (
                        Shape.RealSize < Shape.NameableBytes
                            ? $"in {Options.RealMemory} of real memory. --real-memory gives the machine more."
                            : "which is all that an entry can name."
                    )
            );
}
