namespace VmSimRepl.Core;

/// <summary>
/// Swaps pages between the frames and the <see cref="PageStore"/>, and keeps their entries and the
/// <see cref="FramePool"/> in agreement. A frame's number here counts from the first frame.
/// </summary>
internal sealed class Pager : FramePool
{
    private const int NoFrame = -1;

    private readonly Machine _machine;
    private readonly MachineShape _shape;
    private readonly RealMemory _memory;
    private readonly FrameEntries _entries;
    private readonly PageStore _store;
    private readonly VmSim _owner;
    private readonly UserPolicy? _userPolicy;
    private readonly ICountsHits? _counting;
    private readonly FlagBytes _flagBytes;
    private readonly HashSet<int> _pinned = [];
    private readonly uint _firstFrame;
    private readonly int _pageBits;
    private readonly ulong _referencedBit;
    private readonly ulong _dirtyBit;
    private long _references;
    private int _justLoaded = NoFrame;
    private int _lastHit = NoFrame;

    public Pager(Machine machine, VmSim owner)
        : this(machine, owner, UserPolicy.WrappedIfUsers(machine.Options)) { }

    private Pager(Machine machine, VmSim owner, IReplacementPolicy policy)
        : base(machine.Layout.FrameCount, policy, machine.Options.PolicyOrDefault.Name, machine.Tlb, machine.Counters)
    {
        (_machine, _shape, _memory, _entries) = (machine, machine.Shape, machine.Memory, machine.FrameEntries);
        (_owner, _userPolicy, _counting) = (owner, policy as UserPolicy, policy as ICountsHits);
        (_firstFrame, _pageBits) = (machine.Layout.FirstFrame, _shape.Geometry.OffsetBits);
        (_referencedBit, _dirtyBit) = (_shape.Leaf.Referenced, _shape.Leaf.Dirty);
        (_store, _flagBytes) = (machine.Store, new FlagBytes(_shape.Leaf));
    }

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

    public void RefuseReentry() => _userPolicy?.RefuseIfRunning(PolicyName);

    /// <summary>Whether a real address is in one of the frames in use that swap.</summary>
    public bool Holds(uint realAddress) => FrameAt(realAddress) != NoFrame;

    /// <summary>
    /// Sets a frame's referenced and dirty bits. It takes the real address, so it works with a user's MMU.
    /// </summary>
    public void Touch(uint realAddress, bool writes)
    {
        int frame = FrameAt(realAddress);
        if (frame != NoFrame && frame != _justLoaded)
            HitAndSetBits(frame, writes);
        else if (frame != NoFrame && writes)
            MakeDirty(frame);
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

    /// <summary>Chooses a victim when no frame is free, and returns its real page number. Nothing moves yet.</summary>
    public uint ChoosePlace(ulong address)
    {
        if (FramesInUse + _pinned.Count < Capacity)
            AdoptFramesMappedByHand();
        if (FramesInUse == 0)
            throw new VmSimException("TakeFrame has taken every frame, so none can be evicted. Map them first.");

        int frame = ChooseVictim();
        while (!IsInUse((uint)frame))
            frame = (frame + 1) % Count;
        return _memory.Tables.HasLinkedTable(AddressOf(frame), PageSize)
            ? throw HoldsTable(address, frame)
            : _firstFrame + (uint)frame;
    }

    /// <summary>Puts a page in a real page, and evicts any that is there. The caller fills in the bytes.</summary>
    /// <returns>The frame's real address.</returns>
    public uint Put(PageContents page, uint place, ulong address)
    {
        int frame = (int)(place - _firstFrame);
        if (!IsInUse((uint)frame))
            _machine.Allocator.Take(place);

        // The page comes in clean. Touch makes it dirty, and knows by _justLoaded not to count a hit.
        Load(_justLoaded = frame, _shape.Geometry.PageNumber(address), writes: false);
        _store.PutIn(AddressOf(frame), page);
        page.Pid = _machine.Processes.Current.Pid;
        return AddressOf(frame);
    }

    public void TellPolicyOfLoadAt(uint frameAddress) => TellPolicyOfLoad(FrameAt(frameAddress));

    /// <summary>Takes the bytes in a frame that the user maps for a clean page that has just been loaded.</summary>
    /// <returns>False if the frame is in use already, or is not one that swaps.</returns>
    public bool Adopt(uint frameAddress, ulong address)
    {
        uint place = frameAddress >> _pageBits;
        if (!_machine.Layout.IsFrame(place) || Holds(frameAddress))
            return false;
        PageContents page = _store.RecordOf(frameAddress);
        page.Saved = _memory.CopyUnlessZeros(frameAddress, PageSize);
        _pinned.Remove((int)(place - _firstFrame));
        Put(page, place, address);
        return true;
    }

    /// <summary>Keeps a frame from being a victim until <see cref="Adopt"/>.</summary>
    public void Pin(uint frameAddress)
    {
        int frame = FrameAt(frameAddress);
        _pinned.Add(frame);
        Empty(frame);
    }

    /// <summary>Empties a frame whose page nobody uses any more. This is no eviction, and counts as none.</summary>
    public void Free(uint frameAddress, PageContents page)
    {
        if (FrameAt(frameAddress) is not (not NoFrame and int frame))
            return;

        // On the lab's machine, an entry that the user has copied may still name the page's slot.
        if (_shape.IsLab && page.Slot != 0 && IsDirty(frame))
            _memory.Read(frameAddress, page.Saved ??= new byte[PageSize]);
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

    // A user may edit entries by hand, so a frame takes its bits from all the entries that lead to it. A dirty frame
    // turns clean only if the user clears the dirty bit in such an entry. Removing the entry is not enough, because
    // another entry may still need the data.
    public void FollowEntry(uint frameAddress, bool wasCleaned)
    {
        if (FrameAt(frameAddress) is not (not NoFrame and int frame))
            return;
        FrameBits kept =
            FrameBits.InUse | (wasCleaned ? 0 : FrameBits.Dirty) | (_referencedBit == 0 ? FrameBits.Referenced : 0);
        ulong any = _entries.BitsOfAny(frameAddress, _referencedBit | (wasCleaned || !IsDirty(frame) ? _dirtyBit : 0));
        this[frame].Bits =
            (this[frame].Bits & kept)
            | ((any & _referencedBit) != 0 ? FrameBits.Referenced : 0)
            | ((any & _dirtyBit) != 0 ? FrameBits.Dirty : 0);
        _flagBytes.Note(frame, _entries.Count(frameAddress) == 1 ? _entries.At(frameAddress, 0) : null, _memory.Host);
    }

    protected override uint TlbNameOf(int frame) => AddressOf(frame);

    protected override void Unmap(int frame, bool dirty)
    {
        uint frameAddress = AddressOf(frame);
        PageContents victim = _store.RecordOf(frameAddress);
        _store.GiveSlot(victim);
        _store.TakeOut(victim);

        // Each write takes its entry off the frame's list, so the loop runs backward. The lab's entries get the slot's
        // number, and others keep their rights.
        for (int left = _entries.Count(frameAddress); left > 0; left = Math.Min(left - 1, _entries.Count(frameAddress)))
        {
            uint at = _entries.At(frameAddress, left - 1);
            _memory.WriteEntry(
                at,
                _shape.IsLab ? TableEntry.InSlot(victim.Slot).Bits : _memory.ReadEntry(at) & _shape.Leaf.RightsMask
            );
            _store.StartWaiting(at, victim);
        }
        if (dirty)
            _memory.Read(frameAddress, victim.Saved ??= new byte[PageSize]);

        EventKind kind = dirty ? EventKind.DirtyEviction : EventKind.CleanEviction;
        _machine.Monitors.Report(kind, _shape.AddressOfPage(this[frame].Page), frameAddress, victim.Slot, victim.Pid);
        _store.FreeSlotIfUnused(victim);
    }

    private uint AddressOf(int frame) => (_firstFrame + (uint)frame) << _pageBits;

    /// <summary>The number of the frame in use that holds a real address, or <see cref="NoFrame"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FrameAt(uint realAddress) =>
        (realAddress >> _pageBits) - _firstFrame is var frame && IsInUse(frame) ? (int)frame : NoFrame;

    // A frame that the user's own entries or tables use is not free. It must be loaded before it can be a victim.
    private void AdoptFramesMappedByHand()
    {
        var pageAt = _machine.AllEntries().Where(step => step.Kind == EntryKind.Page).ToLookup(step => step.Target);
        for (int frame = 0; frame < Capacity; frame++)
        {
            if (!_pinned.Contains(frame) && Adopt(AddressOf(frame), pageAt[AddressOf(frame)].FirstOrDefault().Address))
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

    private VmSimException HoldsTable(ulong address, int frame)
    {
        string why = _shape.IsLab
            ? $"a UPT entry uses as its LPT, and a table cannot be swapped. Keep it below {Spell.Hex(AddressOf(0))}, "
                + "or clear that entry"
            : $"holds a table, and a table cannot be swapped. Keep tables in frames {Capacity} and up";
        return new(
            $"Cannot map {_shape.Hex(address)}: {PolicyName} would evict frame {_shape.HexReal(AddressOf(frame))}, "
                + $"which {why}. Nothing was evicted."
        );
    }
}
