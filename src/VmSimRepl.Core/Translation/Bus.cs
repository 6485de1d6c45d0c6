using System.Buffers;
using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>The plain path of a simulated access: split at page boundaries, translate each piece, copy.</summary>
internal sealed class Bus(Machine machine)
{
    private readonly RealMemory _memory = machine.Memory;
    private readonly Counters _counters = machine.Counters;
    private readonly Monitors _monitors = machine.Monitors;
    private readonly Pager? _pager = machine.Pager;
    private readonly Tlb? _tlb = machine.Tlb;

    /// <summary>
    /// A shortcut skips the rest of this class, so there is none while anything needs to see each access.
    /// </summary>
    private bool AllowsShortcuts => _pager is null && _tlb is null && !_monitors.IsWatched;

    public void Read(uint address, Span<byte> into)
    {
        Admit(address, into.Length);
        while (!into.IsEmpty)
        {
            int length = ClipToPage(address, into.Length);
            _memory.Read(Reference(address, writes: false), into[..length]);
            into = into[length..];
            address += (uint)length;
        }
        _counters.Reads++;
    }

    public void Write(uint address, ReadOnlySpan<byte> bytes)
    {
        Admit(address, bytes.Length);
        if (ClipToPage(address, bytes.Length) < bytes.Length)
            WriteAcrossPages(address, bytes);
        else if (!bytes.IsEmpty)
            machine.WriteReal(Reference(address, writes: true), bytes);
        _counters.Writes++;
    }

    /// <summary>
    /// One reference to one page: the TLB, else the MMU, and then the page's referenced and dirty bits.
    /// </summary>
    public uint Reference(uint address, bool writes)
    {
        // A user's MMU may retry by calling sim.Translate. That is still the same reference.
        if (machine.UserMmu is { IsTranslating: true } retrying)
            return retrying.Translate(address, machine);

        _monitors.Checkpoint?.Invoke();
        _monitors.Report(writes ? EventKind.BeginWrite : EventKind.BeginRead, address);
        _pager?.BeginReference();
        uint real = _tlb is null ? AskMmu(address) : AskTlb(_tlb, address);
        _counters.References++;
        _pager?.Touch(real, writes);
        _monitors.Report(writes ? EventKind.EndWrite : EventKind.EndRead, address, real);
        return real;
    }

    private uint AskTlb(Tlb tlb, uint address)
    {
        if (tlb.TryLookUp(PageNumber(address), out uint frame))
        {
            _counters.TlbHits++;
            _monitors.Report(EventKind.TlbHit, PageStart(address), frame);
            return frame + Offset(address);
        }

        _monitors.Report(EventKind.TlbMiss, PageStart(address));
        uint real = AskMmu(address);
        _counters.TlbMisses++;
        tlb.Add(PageNumber(address), PageStart(real));
        return real;
    }

    private uint AskMmu(uint address)
    {
        if (machine.UserMmu is { } user)
            return user.Translate(address, machine);

        Walk walk = machine.Mmu.Translate(address);
        if (AllowsShortcuts)
            _memory.AddShortcut(walk);
        return walk.RealAddress;
    }

    private void Admit(uint address, int count)
    {
        RequireInSpace(address, count);

        // With a TLB or a user's MMU the tables do not decide alone, so their faults cannot be foreseen.
        bool crossesPages = ClipToPage(address, count) < count;
        if (crossesPages && machine.UserMmu is null && _tlb is null)
            machine.Faults.RequireRoomFor(address, count);
    }

    // Every page is translated before any byte is written, so a write that fails or is stopped changes no data.
    private void WriteAcrossPages(uint address, ReadOnlySpan<byte> bytes)
    {
        Piece[] pieces = ArrayPool<Piece>.Shared.Rent((int)(bytes.Length / PageSize) + 2);
        int count = 0;
        for (int done = 0; done < bytes.Length; done += pieces[count++].Length)
        {
            int length = ClipToPage(address + (uint)done, bytes.Length - done);
            uint real = Reference(address + (uint)done, writes: true);
            _memory.Require(real, length);
            pieces[count] = new Piece(done, length, real, _pager?.TenantAt(real));
        }

        using (_monitors.Updating())
        {
            foreach (Piece piece in pieces.AsSpan(0, count))
            {
                // With few frames, a later piece's fault may have evicted this one's page.
                ReadOnlySpan<byte> part = bytes.Slice(piece.Start, piece.Length);
                if (_pager is not null && piece.Tenant is { } tenant)
                    _pager.WriteTo(tenant, Offset(piece.Real), part);
                else
                    machine.WriteReal(piece.Real, part);
            }
        }
        ArrayPool<Piece>.Shared.Return(pieces, clearArray: true);
    }

    private readonly record struct Piece(int Start, int Length, uint Real, Tenant? Tenant);
}
