using System.Buffers;
using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>Carries out a simulated access: splits it at page boundaries, translates each piece, and copies.</summary>
internal sealed class Bus(Machine machine)
{
    private readonly RealMemory _memory = machine.Memory;
    private readonly Counters _counters = machine.Counters;
    private readonly Monitors _monitors = machine.Monitors;
    private readonly Mmu _mmu = machine.Mmu;
    private readonly Pager? _pager = machine.Pager;
    private readonly Tlb? _tlb = machine.Tlb;

    /// <returns>The real address, if the bytes lie in one page.</returns>
    public uint? Read(uint address, Span<byte> into)
    {
        uint? real = IsInOnePage(address, into.Length) ? Reference(address, writes: false) : null;
        if (real is null)
            ReadAcrossPages(address, into);
        else
            _memory.Read(real.Value, into);
        _counters[CounterKind.Reads]++;
        return real;
    }

    /// <returns>The real address, if the bytes lie in one page.</returns>
    public uint? Write(uint address, ReadOnlySpan<byte> bytes)
    {
        uint? real = IsInOnePage(address, bytes.Length) ? Reference(address, writes: true) : null;
        if (real is null)
            WriteAcrossPages(address, bytes);
        else
            machine.Store(real.Value, bytes);
        _counters[CounterKind.Writes]++;
        return real;
    }

    /// <summary>
    /// Translates one address: asks the TLB, or else the MMU, and then sets the page's referenced and dirty bits.
    /// </summary>
    public uint Reference(uint address, bool writes)
    {
        // A user's MMU may retry by calling sim.Translate. That is still the same reference.
        if (machine.UserMmu is { IsTranslating: true } retrying)
            return retrying.Translate(address, machine);

        _monitors.Report(writes ? EventKind.BeginWrite : EventKind.BeginRead, address);
        _pager?.BeginReference();
        uint real = _tlb is null ? AskMmu(address, writes) : AskTlb(_tlb, address, writes);
        _counters[CounterKind.References]++;
        _pager?.Touch(real, writes);
        _monitors.Report(writes ? EventKind.EndWrite : EventKind.EndRead, address, real);
        return real;
    }

    private static bool IsInOnePage(uint address, int count) => count > 0 && FitsInPage(address, count);

    private uint AskTlb(Tlb tlb, uint address, bool writes)
    {
        if (tlb.TryLookUp(PageNumber(address), out uint frame))
        {
            _monitors.Report(EventKind.TlbHit, PageStart(address), frame);
            return frame + Offset(address);
        }

        _monitors.Report(EventKind.TlbMiss, PageStart(address));
        uint real = AskMmu(address, writes);
        tlb.FillAfterMiss(PageNumber(address), PageStart(real));
        return real;
    }

    private uint AskMmu(uint address, bool writes)
    {
        if (machine.UserMmu is not { } user)
            return _mmu.Translate(address);
        user.IsWriting = writes;
        return user.Translate(address, machine);
    }

    private void RequireRoom(uint address, int count)
    {
        RequireInSpace(address, count);

        // Refusing now keeps a failed access from mapping some of its pages. A TLB or a user's MMU may fault otherwise.
        if (count > 0 && machine.UserMmu is null && _tlb is null)
            machine.Faults.RequireRoomFor(address, count);
    }

    private void ReadAcrossPages(uint address, Span<byte> into)
    {
        RequireRoom(address, into.Length);
        for (int length; !into.IsEmpty; address += (uint)length)
        {
            _monitors.Checkpoint?.Invoke();
            length = ClipToPage(address, into.Length);
            _memory.Read(Reference(address, writes: false), into[..length]);
            into = into[length..];
        }
    }

    // Every page is translated before any byte is written, so a write that fails or is stopped changes no data.
    private void WriteAcrossPages(uint address, ReadOnlySpan<byte> bytes)
    {
        RequireRoom(address, bytes.Length);
        Piece[] pieces = ArrayPool<Piece>.Shared.Rent((int)(bytes.Length / PageSize) + 2);
        int count = 0;
        for (int done = 0; done < bytes.Length; done += pieces[count++].Length)
        {
            _monitors.Checkpoint?.Invoke();
            int length = ClipToPage(address + (uint)done, bytes.Length - done);
            uint real = Reference(address + (uint)done, writes: true);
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
                    _pager.WriteTo(contents, Offset(piece.Real), part);
                else
                    machine.WriteReal(piece.Real, part);
            }
        }
        ArrayPool<Piece>.Shared.Return(pieces, clearArray: true);
    }

    private readonly record struct Piece(int Start, int Length, uint Real, PageContents? Contents);
}
