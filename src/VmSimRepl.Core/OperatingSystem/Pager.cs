namespace VmSimRepl.Core;

/// <summary>
/// Swaps pages between the frames and the <see cref="SwapStore"/>, and keeps their entries and the
/// <see cref="FramePool"/> in agreement. A frame's number here counts from the first frame.
/// </summary>
internal sealed class Pager : FramePool
{
    private const int NoFrame = PageContents.NoFrame;

    private readonly Machine _machine;
    private readonly MachineShape _shape;
    private readonly RealMemory _memory;
    private readonly FrameEntries _entries;
    private readonly VmSim _owner;
    private readonly UserPolicy? _userPolicy;
    private readonly ICountsHits? _counting;
    private readonly uint _firstFrame;
    private readonly int _pageBits;
    private readonly ulong _referencedBit;
    private readonly ulong _dirtyBit;
    private readonly SparseArray<PageContents> _inFrames = new();
    private readonly FlagBytes _flagBytes;
    private long _references;
    private int _justLoaded = NoFrame;
    private int _lastHit = NoFrame;

    public Pager(Machine machine, VmSim owner)
        : this(machine, owner, PolicyOf(machine.Options)) { }

    private Pager(Machine machine, VmSim owner, IReplacementPolicy policy)
        : base(machine.Layout.FrameCount, policy, machine.Options.PolicyOrDefault.Name, machine.Tlb, machine.Counters)
    {
        (_machine, _shape, _memory, _entries) = (machine, machine.Shape, machine.Memory, machine.FrameEntries);
        (_owner, _userPolicy, _counting) = (owner, policy as UserPolicy, policy as ICountsHits);
        (_firstFrame, _pageBits) = (machine.Layout.FirstFrame, _shape.Geometry.OffsetBits);
        (_referencedBit, _dirtyBit) = (_shape.Leaf.Referenced, _shape.Leaf.Dirty);
        (Store, _flagBytes) = (new SwapStore(_shape), new FlagBytes(_shape.Leaf));
    }

    public SwapStore Store { get; }

    public bool CountsHits => _counting is not null;

    internal override long Now => _references + _owner.ShortcutsTaken;

    private int PageSize => 1 << _pageBits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void ClearReferenced(int frame)
    {
        base.ClearReferenced(frame);
        if (!_flagBytes.TryClearReferenced(frame))
            _entries.Change(AddressOf(frame), set: 0, clear: _referencedBit);
    }

    public void BeginReference()
    {
        RefuseReentry();
        _references++;
        _justLoaded = NoFrame;
    }

    /// <summary>
    /// Sets a frame's referenced and dirty bits. It takes the real address, so it works with a user's MMU.
    /// </summary>
    /// <returns>False if the address is in none of the frames in use.</returns>
    public bool Touch(uint realAddress, bool writes)
    {
        int frame = FrameAt(realAddress);
        if (frame != NoFrame && frame != _justLoaded)
            HitAndSetBits(frame, writes);
        else if (frame != NoFrame && writes)
            MakeDirty(frame);
        return frame != NoFrame;
    }

    /// <summary>
    /// Does <see cref="BeginReference"/> and <see cref="Touch"/> at once, for a page that is resident.
    /// </summary>
    /// <returns>True if a write would change no bit, so that later writes may skip this call.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HitAt(uint realAddress, bool writes)
    {
        _references++;
        int frame = _lastHit = (int)((realAddress >> _pageBits) - _firstFrame);
        if (!_flagBytes.TrySet(frame, writes, out bool isDirty))
            return (_lastHit = FrameAt(realAddress)) == NoFrame || HitAndSetBits(frame, writes);
        Hit(frame, writes);
        return isDirty;
    }

    /// <summary>Tells a policy that counts hits how often the last <see cref="HitAt"/> was repeated.</summary>
    public void RepeatLastHit(long times)
    {
        if (_lastHit != NoFrame)
            _counting?.OnRepeats(_lastHit, times);
    }

    /// <summary>The evicted page that a walk ended at, if it did.</summary>
    public PageContents? EvictedAt(in WalkStep walk) =>
        walk.Kind is EntryKind.SwappedOut or EntryKind.NoPage ? Store.PageOf(walk.EntryAddress, walk.Entry) : null;

    /// <summary>
    /// Decides where a faulting page will go. Anything that can fail does so here, before pages move.
    /// </summary>
    /// <param name="free">The real page number of a free frame, if there is one.</param>
    public Plan PlanFor(in WalkStep walk, uint? free)
    {
        RefuseReentry();
        PageContents? returning = EvictedAt(walk)
            ?? (walk.Kind == EntryKind.SwappedOut ? throw NoSuchSlot(walk) : null);
        if (returning is { Frame: not NoFrame })
            return new Plan(returning.Frame, returning, AlreadyIn: true);

        if (free is null && FramesInUse < Capacity)
            AdoptFramesMappedByHand();
        int frame = free is { } page ? (int)(page - _firstFrame) : ChooseVictim();
        return free is null && _memory.Tables.HasLinkedTable(AddressOf(frame), PageSize)
            ? throw HoldsTable(walk, frame)
            : new Plan(frame, returning, AlreadyIn: false);
    }

    /// <summary>Carries a plan out, and points the faulting page's entry at its frame.</summary>
    public void Bring(in WalkStep leaf, Plan plan)
    {
        uint frameAddress = AddressOf(plan.Frame);
        if (!plan.AlreadyIn)
        {
            PageContents contents = plan.Returning ?? new PageContents();
            Put(contents, plan.Frame, leaf.Address);
            _memory.Refill(frameAddress, PageSize, contents.Saved);
            Counters[CounterKind.SwapIns] += plan.Returning is null ? 0 : 1;
            EventKind kind = plan.Returning is null ? EventKind.NewPage : EventKind.SwapIn;
            _machine.Monitors.Report(kind, _shape.Geometry.PageStart(leaf.Address), frameAddress, contents.Slot);
        }

        ulong rights = plan.Returning is null
            ? _shape.Leaf.BitsOf(AccessRights.All)
            : leaf.Entry & _shape.Leaf.RightsMask;
        ulong bare = _shape.Encode(leaf.Level, frameAddress, AccessRights.None) & ~_shape.Leaf.RightsMask;
        _machine.Mapper.Write(leaf, bare | rights | _referencedBit);
    }

    /// <summary>
    /// Takes the bytes in a frame that the user has mapped for a clean page that has just been loaded.
    /// </summary>
    /// <returns>The frame's number; or null if it is in use already, or is not one that swaps.</returns>
    public int? Adopt(uint frameAddress, ulong address)
    {
        if (!_machine.Layout.IsFrame(frameAddress >> _pageBits) || FrameAt(frameAddress) != NoFrame)
            return null;
        int frame = (int)((frameAddress >> _pageBits) - _firstFrame);
        var contents = new PageContents();
        if (_memory.ZerosAt(frameAddress, PageSize) < PageSize)
            _memory.Read(frameAddress, contents.Saved = new byte[PageSize]);
        Put(contents, frame, address);
        _entries.Change(frameAddress, set: _referencedBit);
        return frame;
    }

    /// <summary>Empties a frame that no entry leads to any more. This is no eviction, and counts as none.</summary>
    public void Free(uint frameAddress)
    {
        if (FrameAt(frameAddress) is not (not NoFrame and int frame))
            return;
        PageContents contents = _inFrames[(uint)frame];
        if (IsDirty(frame) && Store.IsWanted(contents))
            _memory.Read(frameAddress, contents.Saved ??= new byte[PageSize]);
        contents.Frame = NoFrame;
        Store.FreeSlotIfUnused(contents);
        Empty(frame);
    }

    /// <summary>Marks as dirty the pages in the frames that a write to real memory touched.</summary>
    public void MakeDirty(uint address, int count)
    {
        for (long at = (long)_shape.Geometry.PageStart(address); at < address + (long)count; at += PageSize)
        {
            if (FrameAt((uint)at) is not NoFrame and int frame)
                MakeDirty(frame);
        }
    }

    public PageContents? ContentsAt(uint realAddress) =>
        FrameAt(realAddress) is not NoFrame and int frame ? _inFrames[(uint)frame] : null;

    /// <summary>Writes into a page that was just referenced for writing, whether or not it still has a frame.</summary>
    public void WriteTo(PageContents contents, uint offset, ReadOnlySpan<byte> bytes)
    {
        if (contents.Frame == NoFrame)
        {
            bytes.CopyTo((contents.Saved ??= new byte[PageSize]).AsSpan((int)offset));
            return;
        }
        _memory.Write(AddressOf(contents.Frame) + offset, bytes);
        MakeDirty(contents.Frame);
    }

    /// <summary>Reads a byte of a page, whether or not it has a frame.</summary>
    public byte Peek(PageContents contents, uint offset) =>
        contents.Frame == NoFrame ? contents.Saved?[offset] ?? 0 : _memory.ReadByte(AddressOf(contents.Frame) + offset);

    public void RefuseReentry()
    {
        if (_userPolicy is { IsRunning: true })
            throw Reentered();
    }

    protected override uint TlbNameOf(int frame) => AddressOf(frame);

    protected override void Unmap(int frame, bool dirty)
    {
        PageContents victim = _inFrames[(uint)frame];
        uint frameAddress = AddressOf(frame);
        Store.GiveSlot(victim);
        victim.Frame = NoFrame;

        // Each write takes its entry off the frame's list, so the loop runs backward.
        for (int left = _entries.Count(frameAddress); left > 0; left = Math.Min(left - 1, _entries.Count(frameAddress)))
        {
            uint at = _entries.At(frameAddress, left - 1);
            _memory.WriteEntry(at, Store.EvictedForm(_memory.ReadEntry(at), victim));
            Store.Remember(at, victim);
        }
        if (dirty)
            _memory.Read(frameAddress, victim.Saved ??= new byte[PageSize]);

        EventKind kind = dirty ? EventKind.DirtyEviction : EventKind.CleanEviction;
        _machine.Monitors.Report(kind, _shape.Extend(this[frame].Page << _pageBits), frameAddress, victim.Slot);
        Store.FreeSlotIfUnused(victim);
    }

    private static IReplacementPolicy PolicyOf(VmSimOptions options)
    {
        IReplacementPolicy policy = options.PolicyOrDefault.Create(options.Seed);
        return options.PolicyOrDefault.IsBuiltIn ? policy : new UserPolicy(policy);
    }

    private uint AddressOf(int frame) => (_firstFrame + (uint)frame) << _pageBits;

    /// <summary>The number of the frame in use that holds a real address, or <see cref="NoFrame"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FrameAt(uint realAddress) =>
        (realAddress >> _pageBits) - _firstFrame is var frame && IsInUse(frame) ? (int)frame : NoFrame;

    // The page comes in clean. Touch makes it dirty, and knows by _justLoaded not to count a hit.
    private void Put(PageContents contents, int frame, ulong address)
    {
        if (!IsInUse((uint)frame))
            _machine.Allocator.Take(_firstFrame + (uint)frame);
        Load(frame, _shape.Geometry.PageNumber(address), writes: false);
        _inFrames[(uint)frame] = contents;
        _justLoaded = contents.Frame = frame;
    }

    // A frame that the user's own entries or tables use is not free. It must be loaded before it can be a victim.
    private void AdoptFramesMappedByHand()
    {
        var pageAt = _machine.AllEntries().Where(step => step.Kind == EntryKind.Page).ToLookup(step => step.Target);
        for (int frame = 0; frame < Capacity; frame++)
        {
            if (Adopt(AddressOf(frame), pageAt[AddressOf(frame)].FirstOrDefault().Address) is not null)
                TellPolicyOfLoad(frame);
        }
    }

    /// <returns>Whether the page is dirty, in the pool and in every entry.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool HitAndSetBits(int frame, bool writes)
    {
        ulong inAll = _entries.Change(AddressOf(frame), set: _referencedBit | (writes ? _dirtyBit : 0));
        Hit(frame, writes);
        return _dirtyBit == 0 ? IsDirty(frame) : (inAll & _dirtyBit) != 0;
    }

    private void MakeDirty(int frame)
    {
        this[frame].Bits |= FrameBits.Dirty;
        _entries.Change(AddressOf(frame), set: _dirtyBit);
    }

    // A user may edit entries by hand, so a frame takes its bits from all the entries that lead to it. A dirty frame
    // turns clean only if the user clears the dirty bit in such an entry. Removing the entry is not enough, because
    // another entry may still need the data.
    public void FollowEntry(uint entryAddress, ulong before, ulong after, uint? from, uint? to)
    {
        if (Store.HasWaitingEntries && from is null && (to is not null || after == 0))
            Store.Forget(entryAddress);

        bool wasCleaned = from == to && (before & ~after & _dirtyBit) != 0;
        FrameBits kept =
            FrameBits.InUse | (wasCleaned ? 0 : FrameBits.Dirty) | (_referencedBit == 0 ? FrameBits.Referenced : 0);
        foreach (uint? frameAddress in (ReadOnlySpan<uint?>)[from, to])
        {
            if (frameAddress is not { } address || FrameAt(address) is not (not NoFrame and int frame))
                continue;
            ulong any = _entries.BitsOfAny(address);
            _flagBytes.Note(frame, _entries.Count(address) == 1 ? _entries.At(address, 0) : null, _memory.Host);
            this[frame].Bits =
                (this[frame].Bits & kept)
                | ((any & _referencedBit) != 0 ? FrameBits.Referenced : 0)
                | ((any & _dirtyBit) != 0 ? FrameBits.Dirty : 0);
        }
    }

    private static VmSimException NoSuchSlot(in WalkStep walk) =>
        new(
            $"Cannot translate {Spell.Hex(walk.Address)}: its LPT entry, at real "
                + $"address {Spell.Hex(walk.EntryAddress)}, holds "
                + $"{Spell.Hex(walk.Entry)}, which is not resident and names no swap "
                + "slot. With swapping, an entry is its frame | 0x1."
        );

    private VmSimException HoldsTable(in WalkStep walk, int frame) =>
        new(
            $"Cannot map {_shape.Hex(walk.Address)}: {PolicyName} would evict frame {_shape.HexReal(AddressOf(frame))}, "
                + (
                    _shape.IsLab
                        ? "which a UPT entry uses as its LPT, and a table cannot be swapped. "
                            + $"Keep it below {Spell.Hex(AddressOf(0))}, or clear that entry."
                        : $"which holds a table, and a table cannot be swapped. Keep tables in frames {Capacity} and up."
                )
                + " Nothing was evicted."
        );

    private VmSimException Reentered() =>
        new(
            $"The policy {PolicyName} used simulated memory, which needs the policy. "
                + "Let it look at its FrameTable instead."
        );

    /// <summary>
    /// Where a faulting page goes. <c>AlreadyIn</c> means that two entries share the page, and the other faulted first.
    /// </summary>
    public readonly record struct Plan(int Frame, PageContents? Returning, bool AlreadyIn);
}
