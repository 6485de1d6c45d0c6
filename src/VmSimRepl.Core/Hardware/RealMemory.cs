using System.Buffers.Binary;
using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>Reports that an entry of a page table has changed.</summary>
internal delegate void EntryChange(uint entryAddress, uint before, uint after);

/// <summary>
/// The one block of real memory, which holds both the tables and the data. A write that lands in a table raises <see
/// cref="EntryChanged"/>, whoever makes it.
/// </summary>
/// <param name="firstFrame">Where the part that is set aside for tables ends.</param>
internal sealed class RealMemory(long size, uint upperTable, uint firstFrame)
{
    private static readonly byte[] ZeroPage = new byte[PageSize];

    // The real page numbers of tables that lie among the data frames. A table stays in this set after its UPT entry is
    // cleared, because the user may link it in again.
    private HashSet<int>? _tablesAmongFrames = upperTable < firstFrame ? null : [(int)PageNumber(upperTable)];

    /// <summary>Also raised for each entry of a page that has just become a table.</summary>
    public event EntryChange? EntryChanged;

    public long Size => size;

    public HostPages Host { get; } = new();

    public bool Contains(uint address, long count) => address + Math.Max(count, 1) <= size;

    /// <summary>Whether a whole page of real memory starts at <paramref name="address"/>.</summary>
    public bool HasPageAt(uint address) => Offset(address) == 0 && address + (long)PageSize <= size;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsInTable(uint address) =>
        address < firstFrame || (_tablesAmongFrames is not null && IsInTableAmongFrames(address));

    public void Require(uint address, long count)
    {
        if (!Contains(address, count))
            throw Outside(address, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(uint address, Span<byte> into)
    {
        Require(address, into.Length);
        if (FitsInPage(address, into.Length))
            Host.ToRead(address, into.Length).CopyTo(into);
        else
            ReadPages(address, into);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(uint address, ReadOnlySpan<byte> bytes)
    {
        Require(address, bytes.Length);
        if (FitsInPage(address, bytes.Length) && !IsInTable(address))
            bytes.CopyTo(Host.ToWrite(address, bytes.Length));
        else
            WritePages(address, bytes);
    }

    public byte ReadByte(uint address) => Host.ToRead(address, 1)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint ReadEntry(uint address) =>
        BinaryPrimitives.ReadUInt32LittleEndian(Host.ToRead(address, (int)EntrySize));

    public void WriteEntry(uint address, uint value)
    {
        uint before = ReadEntry(address);
        if (before == value)
            return;
        BinaryPrimitives.WriteUInt32LittleEndian(Host.ToWrite(address, (int)EntrySize), value);
        EntryChanged?.Invoke(address, before, value);

        if (PageStart(address) == upperTable && HasPageAt(value) && !IsInTable(value))
        {
            (_tablesAmongFrames ??= []).Add((int)PageNumber(value));
            for (uint offset = 0; offset < PageSize; offset += EntrySize)
                EntryChanged?.Invoke(value + offset, 0, ReadEntry(value + offset));
        }
    }

    /// <summary>Whether a UPT entry points at the page now.</summary>
    public bool IsLinkedTable(uint page)
    {
        for (uint offset = 0; offset < PageSize && IsInTable(page); offset += EntrySize)
        {
            if (ReadEntry(upperTable + offset) == page)
                return true;
        }
        return false;
    }

    /// <summary>Replaces a page's contents. Null means zeros, which cost nothing if the page was never used.</summary>
    public void Refill(uint page, byte[]? contents)
    {
        if (Host.Find(page) is not null && (contents is null || IsInTable(page)))
            Write(page, ZeroPage);
        if (_tablesAmongFrames is not null && !IsLinkedTable(page))
            _tablesAmongFrames.Remove((int)PageNumber(page));
        if (contents is not null)
            Write(page, contents);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool IsInTableAmongFrames(uint address) => _tablesAmongFrames?.Contains((int)PageNumber(address)) == true;

    private void ReadPages(uint address, Span<byte> into)
    {
        for (int length; !into.IsEmpty; address += (uint)length)
        {
            length = ClipToPage(address, into.Length);
            Host.ToRead(address, length).CopyTo(into);
            into = into[length..];
        }
    }

    // A table is written one entry at a time, so that EntryChanged is raised for each.
    private void WritePages(uint address, ReadOnlySpan<byte> bytes)
    {
        Span<byte> entry = stackalloc byte[(int)EntrySize];
        for (int length; !bytes.IsEmpty; address += (uint)length)
        {
            if (IsInTable(address))
            {
                int within = (int)(address % EntrySize);
                length = Math.Min(bytes.Length, entry.Length - within);
                Host.ToRead(address - (uint)within, entry.Length).CopyTo(entry);
                bytes[..length].CopyTo(entry[within..]);
                WriteEntry(address - (uint)within, BinaryPrimitives.ReadUInt32LittleEndian(entry));
            }
            else
            {
                length = ClipToPage(address, bytes.Length);
                bytes[..length].CopyTo(Host.ToWrite(address, length));
            }
            bytes = bytes[length..];
        }
    }

    private VmSimException Outside(uint address, long count) =>
        new(
            $"An access of {Spell.Count(count, "byte")} at real address {Spell.Hex(address)} is outside real memory, "
                + $"whose last byte is {Spell.Hex((uint)(size - 1))} ({Spell.Size(size)}; see --real-memory)."
        );
}
