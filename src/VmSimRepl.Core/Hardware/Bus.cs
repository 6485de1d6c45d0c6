using System.Buffers;

namespace VmSimRepl.Core;

/// <summary>Carries out a simulated access: splits it at page boundaries, translates each piece, and copies.</summary>
internal sealed class Bus(Machine machine)
{
    private readonly MachineShape _shape = machine.Shape;
    private readonly Geometry _geometry = machine.Shape.Geometry;
    private readonly RealMemory _memory = machine.Memory;
    private readonly Counters _counters = machine.Counters;
    private readonly Monitors _monitors = machine.Monitors;
    private readonly Pager? _pager = machine.Pager;
    private readonly Tlb? _tlb = machine.Tlb;

    // The lab's entries have referenced and dirty bits only with swapping, and the pager sets those.
    private readonly bool _marksEntries =
        !machine.Shape.IsLab && (machine.Shape.Leaf.Referenced | machine.Shape.Leaf.Dirty) != 0;

    /// <returns>The real address, if the bytes lie in one page.</returns>
    public uint? Read(ulong address, Span<byte> into)
    {
        uint? real = IsInOnePage(address, into.Length) ? Reference(address, AccessRights.Read) : null;
        if (real is null)
            ReadAcrossPages(address, into);
        else
            _memory.Read(real.Value, into);
        _counters[CounterKind.Reads]++;
        return real;
    }

    /// <returns>The real address, if the bytes lie in one page.</returns>
    public uint? Write(ulong address, ReadOnlySpan<byte> bytes)
    {
        uint? real = IsInOnePage(address, bytes.Length) ? Reference(address, AccessRights.Write) : null;
        if (real is null)
            WriteAcrossPages(address, bytes);
        else
            machine.Store(real.Value, bytes);
        _counters[CounterKind.Writes]++;
        return real;
    }

    /// <summary>Like <see cref="TryReference"/>, but a refusal is a segmentation fault.</summary>
    public uint Reference(ulong address, AccessRights needs) =>
        TryReference(address, needs, out AccessRights has)
        ?? throw new VmSimException(
            $"Segmentation fault: cannot {(needs.Has(AccessRights.Write) ? "write" : "read")} "
                + $"{_shape.Hex(address)}, because its page allows only {RightsText.Of(has)}."
        );

    /// <summary>
    /// Translates one address: asks the TLB, or else the MMU, checks the rights, and sets the referenced and dirty
    /// bits.
    /// </summary>
    /// <returns>The real address; or null if the page, which <paramref name="has"/> other rights, refuses.</returns>
    public uint? TryReference(ulong address, AccessRights needs, out AccessRights has)
    {
        _shape.Require(address);
        has = AccessRights.All;

        // A user's MMU may retry by calling sim.Translate. That is still the same reference.
        if (machine.UserMmu is { IsTranslating: true } retrying)
            return retrying.Translate((uint)address, machine);

        bool writes = needs.Has(AccessRights.Write);
        _monitors.Report(writes ? EventKind.BeginWrite : EventKind.BeginRead, address);
        _pager?.BeginReference();
        (uint real, has) = _tlb is null ? AskMmu(address, writes) : AskTlb(_tlb, address, needs);
        _counters[CounterKind.References]++;
        if (!has.Has(needs))
        {
            _monitors.Report(EventKind.Refused, address, (ulong)has, (int)needs);
            return null;
        }

        bool isSwappable = _pager?.Touch(real, writes) == true;
        if (_marksEntries)
            machine.Tables.MarkUsed(address, writes, inLeaf: !isSwappable);
        _monitors.Report(writes ? EventKind.EndWrite : EventKind.EndRead, address, real);
        return real;
    }

    private bool IsInOnePage(ulong address, int count) => count > 0 && _geometry.ClipToPage(address, count) == count;

    private Translated AskTlb(Tlb tlb, ulong address, AccessRights needs)
    {
        ulong page = _geometry.PageNumber(address);
        if (tlb.LookUp(page) is { } hit)
        {
            _monitors.Report(EventKind.TlbHit, _geometry.PageStart(address), hit.Frame);
            return new(hit.Frame + _geometry.Offset(address), hit.Rights);
        }

        _monitors.Report(EventKind.TlbMiss, _geometry.PageStart(address));
        var (real, rights) = AskMmu(address, needs.Has(AccessRights.Write));
        tlb.CountMiss();
        if (rights.Has(needs))
            tlb.Add(page, (uint)_geometry.PageStart(real), rights);
        return new(real, rights);
    }

    private Translated AskMmu(ulong address, bool writes)
    {
        if (machine.UserMmu is not { } user)
        {
            WalkStep walk = machine.Mmu.Translate(address);
            return new(walk.Target + _geometry.Offset(address), walk.Rights);
        }

        // A user's MMU returns only an address, so the rights come from the tables.
        user.IsWriting = writes;
        uint real = user.Translate((uint)address, machine);
        return _shape.Leaf.RightsMask != 0 && machine.Tables.Walk(address) is { Kind: EntryKind.Page } found
            ? new(real, found.Rights)
            : new(real, AccessRights.All);
    }

    private void RequireRoom(ulong address, int count)
    {
        _shape.Require(address, count);

        // Refusing now keeps a failed access from mapping some of its pages. A TLB or a user's MMU may fault otherwise.
        if (count > 0 && machine.UserMmu is null && _tlb is null)
            machine.Faults.RequireRoomFor(address, count);
    }

    private void ReadAcrossPages(ulong address, Span<byte> into)
    {
        RequireRoom(address, into.Length);
        for (int length; !into.IsEmpty; address += (uint)length)
        {
            _monitors.Checkpoint?.Invoke();
            length = _geometry.ClipToPage(address, into.Length);
            _memory.Read(Reference(address, AccessRights.Read), into[..length]);
            into = into[length..];
        }
    }

    // Every page is translated before any byte is written, so a write that fails or is stopped changes no data.
    private void WriteAcrossPages(ulong address, ReadOnlySpan<byte> bytes)
    {
        RequireRoom(address, bytes.Length);
        Piece[] pieces = ArrayPool<Piece>.Shared.Rent((int)(bytes.Length / _geometry.PageSize) + 2);
        int count = 0;
        for (int done = 0; done < bytes.Length; done += pieces[count++].Length)
        {
            _monitors.Checkpoint?.Invoke();
            int length = _geometry.ClipToPage(address + (uint)done, bytes.Length - done);
            uint real = Reference(address + (uint)done, AccessRights.Write);
            _memory.Require(real, length);
            pieces[count] = new Piece(done, length, real, _pager?.ContentsAt(real));
        }

        using (_monitors.Updating())
        {
            foreach (Piece piece in pieces.AsSpan(0, count))
            {
                // With few frames, a later piece's fault may have evicted this one's page.
                ReadOnlySpan<byte> part = bytes.Slice(piece.Start, piece.Length);
                if (_pager is not null && piece.Contents is { } contents)
                    _pager.WriteTo(contents, _geometry.Offset(piece.Real), part);
                else
                    machine.WriteReal(piece.Real, part);
            }
        }
        ArrayPool<Piece>.Shared.Return(pieces, clearArray: true);
    }

    private readonly record struct Translated(uint Real, AccessRights Rights);

    private readonly record struct Piece(int Start, int Length, uint Real, PageContents? Contents);
}
