namespace VmSimRepl.Core;

/// <summary>Gives pages their frames: a new page, one from the swap store, or a copy of a shared one.</summary>
//
//  Each method first does all that can fail, such as finding room and asking the policy for a victim. Then it changes
//  the machine, and no user code runs until the machine is whole again.
//
internal sealed class PageSupplier(Machine machine)
{
    private readonly MachineShape _shape = machine.Shape;
    private readonly Geometry _geometry = machine.Shape.Geometry;
    private readonly Monitors _monitors = machine.Monitors;
    private readonly PageMapper _mapper = machine.Mapper;
    private readonly PageStore _store = machine.Store;
    private readonly Pager? _pager = machine.Pager;

    /// <summary>Gives a missing page the tables that it lacks, and a frame.</summary>
    public void BringIn(in WalkStep walk)
    {
        _pager?.RefuseReentry();
        Region? region = machine.Processes.RegionAt(walk.Address);
        PageContents? waited = _store.WaitedForBy(walk),
            page = waited ?? region?.SharedPageAt(_geometry.PageNumber(walk.Address));
        uint? resident = page?.Frame;
        FreePages room = _mapper.FindRoom(walk, needsFrame: resident is null && _pager is null);
        if (walk.Kind == EntryKind.SwappedOut && waited is null)
            throw NoSuchSlot(walk);
        uint place = resident is null ? PlaceFor(walk.Address, room.Frame) : 0,
            frame;

        using (_monitors.Updating())
        {
            machine.Counters[CounterKind.PageFaults]++;
            machine.Counters[CounterKind.LowerTables] += room.Tables.Length;
            WalkStep leaf = _mapper.AddTables(walk, room.Tables, report: true);
            frame = resident
                ?? (page is null ? AddPage(walk.Address, place, region) : SwapIn(walk.Address, place, page));
            if (resident is not null && !_shape.IsLab)
                _monitors.Report(EventKind.AlreadyIn, _geometry.PageStart(walk.Address), frame);

            // A page that comes back keeps its rights and its mark, and a new one gets its region's rights.
            ulong rights = waited is null
                ? _shape.Leaf.BitsOf(region?.Granted ?? 0)
                : leaf.Entry & _shape.Leaf.RightsMask;
            ForkMark mark = waited is null ? ForkMark.None : _store.MarkOf(leaf.EntryAddress);
            _mapper.SetLeaf(leaf.EntryAddress, _mapper.LeafEntry(frame, rights), mark);
        }
        if (resident is null)
            _pager?.TellPolicyOfLoadAt(frame);
    }

    /// <summary>Makes a copy-on-write page writable. It is copied, unless this entry is its last owner.</summary>
    public void Unshare(in WalkStep leaf)
    {
        _pager?.RefuseReentry();
        ulong page = _geometry.PageStart(leaf.Address),
            rights = (leaf.Entry & _shape.Leaf.RightsMask) | _shape.Leaf.Write;
        bool isShared = _mapper.OwnersOf(leaf.Target) > 1;
        uint place = isShared ? PlaceFor(leaf.Address, _mapper.FindRoom(leaf, needsFrame: _pager is null).Frame) : 0,
            frame = leaf.Target;

        using (_monitors.Updating())
        {
            if (isShared)
            {
                // The bytes are read first, since the victim may be the shared page itself.
                frame = Load(place, leaf.Address, BytesIn(leaf.Target));
                machine.Counters[CounterKind.Copies]++;
            }
            _mapper.SetLeaf(leaf.EntryAddress, isShared ? _mapper.LeafEntry(frame, rights) : leaf.Entry | rights);
            machine.Tlb?.Remove(_geometry.PageNumber(page));
            int source = (int)(leaf.Target >> _geometry.OffsetBits);
            _monitors.Report(isShared ? EventKind.Copy : EventKind.LastOwner, page, frame, source);
        }
        if (isShared)
            _pager?.TellPolicyOfLoadAt(frame);
    }

    /// <summary>Takes a zeroed frame for the user. It cannot be evicted until a page is mapped to it.</summary>
    public uint TakeFrame()
    {
        uint? free = machine.Allocator.Find(_shape.LastLevel + 1).Frame;
        if (free is null && _pager is null)
            throw machine.Allocator.Full("another frame", needed: 1);
        uint place = PlaceFor(address: 0, free),
            frame;
        using (_monitors.Updating())
            frame = Load(place, address: 0, bytes: null);
        _pager?.TellPolicyOfLoadAt(frame);
        _pager?.Pin(frame);
        return frame;
    }

    /// <summary>Puts a new page in the real page <paramref name="place"/>, and evicts any that is there.</summary>
    /// <param name="bytes">The page's contents, which the page keeps; null for zeros.</param>
    /// <returns>The frame's real address.</returns>
    public uint Load(uint place, ulong address, byte[]? bytes)
    {
        uint frame = _pager?.Put(new PageContents { Saved = bytes }, place, address) ?? machine.Allocator.Take(place);
        machine.Memory.Refill(frame, _geometry.PageSize, bytes);
        return frame;
    }

    /// <summary>A copy of a frame's bytes; null if they are all zeros.</summary>
    public byte[]? BytesIn(uint frame) => machine.Memory.CopyUnlessZeros(frame, (int)_geometry.PageSize);

    /// <summary>Refuses a range of pages up front if bringing them in one by one would fail part of the way.</summary>
    public void RequireRoomFor(ulong address, int count, AccessRights needs)
    {
        long tablePages = 0,
            frames = 0;
        for (int done = 0; done < count; done += _geometry.ClipToPage(address + (uint)done, count - done))
        {
            WalkStep walk = _mapper.SoundWalk(address + (uint)done);
            FaultKind fault = machine.Faults.Classify(walk, needs);
            if (fault is FaultKind.Invalid or FaultKind.Protection)
                break;
            if (fault == FaultKind.Missing && machine.Processes.PageFor(walk)?.Frame is null)
                frames++;

            // A missing table is counted at the first of these pages that it would cover.
            for (int level = walk.Level; level < _shape.LastLevel; level++)
            {
                if (done == 0 || walk.Address % (1UL << _geometry.ShiftOf(level)) == 0)
                    tablePages += _shape.TablePages(level + 1);
            }
        }
        if (!machine.Allocator.HasRoom(tablePages, frames, out long needed))
            throw machine.Allocator.Full(address, needed);
    }

    /// <summary>The real page for the next load: the free one if there is one, or else a victim's.</summary>
    private uint PlaceFor(ulong address, uint? free) => free ?? _pager?.ChoosePlace(address) ?? 0;

    private uint AddPage(ulong address, uint place, Region? region)
    {
        ulong number = _geometry.PageNumber(address);
        uint frame = Load(place, address, region?.Backing?.FirstBytesOf(number, (int)_geometry.PageSize));
        region?.Backing?.Keep(number, frame, _store);
        _monitors.Report(EventKind.NewPage, _geometry.PageStart(address), frame);
        return frame;
    }

    private uint SwapIn(ulong address, uint place, PageContents page)
    {
        uint frame = _pager?.Put(page, place, address) ?? 0;
        machine.Memory.Refill(frame, _geometry.PageSize, page.Saved);
        machine.Counters[CounterKind.SwapIns]++;
        _monitors.Report(EventKind.SwapIn, _geometry.PageStart(address), frame, page.Slot);
        return frame;
    }

    private static VmSimException NoSuchSlot(in WalkStep walk) =>
        new(
            $"Cannot translate {Spell.Hex(walk.Address)}: its LPT entry, at real "
                + $"address {Spell.Hex(walk.EntryAddress)}, holds "
                + $"{Spell.Hex(walk.Entry)}, which is not resident and names no swap "
                + "slot. With swapping, an entry is its frame | 0x1."
        );
}
