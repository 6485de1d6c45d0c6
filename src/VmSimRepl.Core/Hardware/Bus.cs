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
            machine.WriteDirtyPage(real.Value, bytes);
        _counters[CounterKind.Writes]++;
        return real;
    }

    /// <summary>Like <see cref="TryReference"/>, but a refusal is a segmentation fault.</summary>
    public uint Reference(ulong address, AccessRights needs) =>
        TryReference(address, needs) ?? throw Refusal.Of(machine, address, needs).AsException();

    /// <summary>
    /// Translates one address: asks the TLB, or else the MMU, and sets the referenced and dirty bits.
    /// </summary>
    /// <returns>The real address; or null if the access is refused.</returns>
    public uint? TryReference(ulong address, AccessRights needs)
    {
        // A user's MMU may retry by calling sim.Translate. That is still the same reference.
        _shape.Require(address);
        if (machine.UserMmu is { IsTranslating: true } retrying)
            return retrying.Translate((uint)address, machine);

        bool writes = needs.Has(AccessRights.Write);
        _monitors.Report(writes ? EventKind.BeginWrite : EventKind.BeginRead, address);
        _pager?.BeginReference();
        Translated? result = _tlb is null ? AskMmu(address, needs) : AskTlb(_tlb, address, needs);
        _counters[CounterKind.References]++;
        if (result is not { Real: var real })
        {
            _monitors.ReportRefusal(machine, address, needs);
            return null;
        }

        _pager?.Touch(real, writes);
        if (_marksEntries)
            machine.Tables.MarkUsed(address, writes, inLeaf: _pager?.Holds(real) != true);
        _monitors.Report(writes ? EventKind.EndWrite : EventKind.EndRead, address, real);
        return real;
    }

    private bool IsInOnePage(ulong address, int count) => count > 0 && _geometry.ClipToPage(address, count) == count;

    private Translated? AskTlb(Tlb tlb, ulong address, AccessRights needs)
    {
        ulong page = _geometry.PageNumber(address);
        TlbLine? held = tlb.LookUp(page);
        _monitors.Report(
            held is null ? EventKind.TlbMiss : EventKind.TlbHit,
            _geometry.PageStart(address),
            held?.Frame ?? 0
        );
        if (held is { } hit && hit.Rights.Has(needs))
            return new(hit.Frame + _geometry.Offset(address), hit.Rights);

        // An entry that lacks a right faults at once. If the fault is mended, the tables have the new rights.
        if (held is not null && !machine.Faults.Handle(address, needs, attempt: 0))
            return null;
        if (held is not null)
            _monitors.Report(EventKind.Retry, address);

        Translated? result = AskMmu(address, needs);
        if (held is null)
            tlb.CountMiss();
        if (result is var (real, rights))
            tlb.Add(page, (uint)_geometry.PageStart(real), rights);
        return result;
    }

    private Translated? AskMmu(ulong address, AccessRights needs)
    {
        if (machine.UserMmu is { } user)
            return AskUsersMmu(user, address, needs);
        return machine.Mmu.Translate(address, needs) is { } walk
            ? new(walk.Target + _geometry.Offset(address), walk.Rights)
            : null;
    }

    // A user's MMU faults for missing pages, and returns only an address. So the machine checks the rights around it.
    private Translated? AskUsersMmu(UserMmu user, ulong address, AccessRights needs)
    {
        user.Needs = needs;
        if (_shape.Leaf.RightsMask == 0)
            return new(user.Translate((uint)address, machine), AccessRights.All);

        for (int attempt = 0; ; attempt++)
        {
            if (machine.Faults.Classify(machine.Tables.Walk(address), needs) is FaultKind.None or FaultKind.Missing)
            {
                uint real = user.Translate((uint)address, machine);
                WalkStep walk = machine.Tables.Walk(address);
                if (walk.Kind != EntryKind.Page || walk.Allows(needs))
                    return new(real, walk.Kind == EntryKind.Page ? walk.Rights : AccessRights.All);
            }
            if (!machine.Faults.Handle(address, needs, attempt))
                return null;
        }
    }

    private void RequireRoom(ulong address, int count, AccessRights needs)
    {
        _shape.Require(address, count);

        // Refusing now keeps a failed access from mapping some of its pages. But only the tables' faults are foreseen.
        if (count > 0 && machine.UserMmu is null && _tlb is null && machine.Faults.Users is null)
            machine.Supplier.RequireRoomFor(address, count, needs);
    }

    private void ReadAcrossPages(ulong address, Span<byte> into)
    {
        RequireRoom(address, into.Length, AccessRights.Read);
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
        RequireRoom(address, bytes.Length, AccessRights.Write);
        Piece[] pieces = ArrayPool<Piece>.Shared.Rent((int)(bytes.Length / _geometry.PageSize) + 2);
        int count = 0;
        for (int done = 0; done < bytes.Length; done += pieces[count++].Length)
        {
            _monitors.Checkpoint?.Invoke();
            int length = _geometry.ClipToPage(address + (uint)done, bytes.Length - done);
            uint real = Reference(address + (uint)done, AccessRights.Write);
            _memory.Require(real, length);
            pieces[count] = new Piece(done, length, real, machine.Store.In(real));
        }

        using (_monitors.Updating())
        {
            foreach (Piece piece in pieces.AsSpan(0, count))
            {
                // With few frames, a later piece's fault may have evicted this one's page.
                ReadOnlySpan<byte> part = bytes.Slice(piece.Start, piece.Length);
                uint offset = _geometry.Offset(piece.Real);
                if (piece.Contents is { Frame: null } evicted)
                    part.CopyTo((evicted.Saved ??= new byte[_geometry.PageSize]).AsSpan((int)offset));
                else
                    machine.WriteReal(piece.Contents?.Frame + offset ?? piece.Real, part);
            }
        }
        ArrayPool<Piece>.Shared.Return(pieces, clearArray: true);
    }

    private readonly record struct Translated(uint Real, AccessRights Rights);

    private readonly record struct Piece(int Start, int Length, uint Real, PageContents? Contents);
}
