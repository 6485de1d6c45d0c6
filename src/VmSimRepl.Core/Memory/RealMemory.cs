using System.Buffers.Binary;

namespace VmSimRepl.Core;

/// <summary>The one contiguous block of real memory, which holds the tables and the data alike.</summary>
internal sealed class RealMemory
{
    private static readonly byte[] ZeroPage = new byte[AddressBits.PageSize];

    private readonly HostMemory _host;
    private readonly bool[] _mayHoldData;

    public RealMemory(long size)
    {
        int pages = (int)((size + AddressBits.PageSize - 1) / AddressBits.PageSize);
        Size = size;
        _host = new HostMemory(size);
        _mayHoldData = new bool[pages];
        Shortcuts = new Shortcuts(_host, pages);
    }

    public long Size { get; }

    public Shortcuts Shortcuts { get; }

    public bool Contains(uint address, long count) => address < Size && address + count <= Size;

    /// <summary>Whether a whole page of real memory starts at <paramref name="address"/>.</summary>
    public bool HasPageAt(uint address) => AddressBits.Offset(address) == 0 && Contains(address, AddressBits.PageSize);

    public void Require(uint address, long count)
    {
        if (!Contains(address, count))
            throw Outside(address, count);
    }

    public void Read(uint address, Span<byte> into)
    {
        Require(address, into.Length);
        _host.Read(address, into);
    }

    public void Write(uint address, ReadOnlySpan<byte> bytes)
    {
        Require(address, bytes.Length);
        for (
            long start = AddressBits.PageStart(address);
            start < address + (long)bytes.Length;
            start += AddressBits.PageSize
        )
        {
            Shortcuts.BeforeWriteTo(AddressBits.PageNumber((uint)start));
            MarkUsed((uint)start);
        }
        _host.Write(address, bytes);
    }

    public byte ReadByte(uint address)
    {
        byte value = 0;
        Read(address, new Span<byte>(ref value));
        return value;
    }

    public uint ReadEntry(uint address)
    {
        Span<byte> entry = stackalloc byte[sizeof(uint)];
        Read(address, entry);
        return BinaryPrimitives.ReadUInt32LittleEndian(entry);
    }

    public void WriteEntry(uint address, uint value)
    {
        Span<byte> entry = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32LittleEndian(entry, value);
        Write(address, entry);
    }

    /// <summary>Makes a page read as zero. One that was never written already does, and stays unpaid for.</summary>
    public void ClearPage(uint start)
    {
        if (_mayHoldData[AddressBits.PageNumber(start)])
            Write(start, ZeroPage);
    }

    /// <summary>Lets later accesses to the walked page go straight to its frame.</summary>
    public void AddShortcut(in Walk walk)
    {
        MarkUsed(walk.RealAddress);
        Shortcuts.Remember(walk);
    }

    private void MarkUsed(uint address)
    {
        ref bool used = ref _mayHoldData[AddressBits.PageNumber(address)];
        if (!used)
            _host.CountTouchedPage();
        used = true;
    }

    private VmSimException Outside(uint address, long count) =>
        new(
            $"An access of {Spell.Count(count, "byte")} at real address {Spell.Hex(address)} is outside real memory, "
                + $"whose last byte is {Spell.Hex((uint)(Size - 1))} ({Spell.Size(Size)}; see --real-memory)."
        );
}
