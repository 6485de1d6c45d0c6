using System.Buffers.Binary;

namespace VmSimRepl.Core;

/// <summary>
/// The one block of real memory, which holds both the tables and the data. A write that lands in a table is reported to
/// <see cref="Tables"/>, whoever makes it.
/// </summary>
internal sealed class RealMemory
{
    private readonly int _entrySize;
    private readonly ulong _entryMask;

    public RealMemory(MachineShape shape)
    {
        (Size, _entrySize) = (shape.RealSize, shape.Leaf.Size);
        _entryMask = ulong.MaxValue >> (64 - (8 * _entrySize));
        Tables = new TableMap(shape, this);
    }

    public long Size { get; }

    public HostMemory Host { get; } = new();

    public TableMap Tables { get; }

    public bool Contains(uint address, long count) => address + Math.Max(count, 1) <= Size;

    public void Require(uint address, long count)
    {
        if (!Contains(address, count))
            throw Outside(address, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(uint address, Span<byte> into)
    {
        Require(address, into.Length);
        if (HostMemory.Clip(address, into.Length) == into.Length)
            Host.ToRead(address, into.Length).CopyTo(into);
        else
            ReadChunks(address, into);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(uint address, ReadOnlySpan<byte> bytes)
    {
        Require(address, bytes.Length);
        if (HostMemory.Clip(address, bytes.Length) == bytes.Length && !Tables.AreNear(address))
            bytes.CopyTo(Host.ToWrite(address, bytes.Length));
        else
            WriteChunks(address, bytes);
    }

    public byte ReadByte(uint address) => Host.ToRead(address, 1)[0];

    /// <summary>Reads an entry of any size, as a part of the 8 bytes that it lies in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ReadEntry(uint address) =>
        (BinaryPrimitives.ReadUInt64LittleEndian(Host.ToRead(address & ~7u, 8)) >> (8 * (int)(address & 7)))
        & _entryMask;

    public void WriteEntry(uint address, ulong value)
    {
        ulong before = ReadEntry(address);
        if (before == value)
            return;
        Host.ChangeBits(address, set: value, clear: _entryMask);
        Tables.OnEntryChanged(address, before, value);
    }

    /// <summary>The real addresses of a table's entries. Skipping the zeros is quick, even in a huge table.</summary>
    public IEnumerable<uint> EntriesIn(uint table, long size, bool withZeros = false)
    {
        for (long at = table, end = table + size; at < end; at += _entrySize)
        {
            if (withZeros || ReadEntry((uint)at) != 0)
                yield return (uint)at;
            else
                at += ((ZerosAt((uint)at, end - at) / _entrySize) - 1) * _entrySize;
        }
    }

    /// <returns>A copy of some bytes; or null if they are all zeros.</returns>
    public byte[]? CopyUnlessZeros(uint address, int count)
    {
        if (ZerosAt(address, count) == count)
            return null;
        byte[] bytes = GC.AllocateUninitializedArray<byte>(count);
        Read(address, bytes);
        return bytes;
    }

    /// <summary>
    /// Replaces some pages' contents. Null means zeros, which cost nothing where nothing was written.
    /// </summary>
    public void Refill(uint start, long size, byte[]? contents = null)
    {
        Tables.ForgetUnlinked(start, size);
        if (contents is not null)
        {
            Write(start, contents);
            return;
        }
        for (long at = start + ZerosAt(start, size); at < start + size; at += ZerosAt((uint)at, start + size - at))
        {
            int length = HostMemory.Clip((uint)at, start + size - at);
            Write((uint)at, Host.Zeros[..length]);
            at += length;
        }
    }

    /// <summary>How many bytes from a real address are zero, up to <paramref name="most"/>.</summary>
    private long ZerosAt(uint address, long most)
    {
        long count = 0;
        for (int length; count < most; count += length)
        {
            uint at = address + (uint)count;
            length = HostMemory.Clip(at, most - count);
            if (Host.Find(at) is not null && Host.ToRead(at, length).IndexOfAnyExcept((byte)0) is >= 0 and int other)
                return count + other;
        }
        return count;
    }

    private void ReadChunks(uint address, Span<byte> into)
    {
        for (int length; !into.IsEmpty; address += (uint)length)
        {
            length = HostMemory.Clip(address, into.Length);
            Host.ToRead(address, length).CopyTo(into);
            into = into[length..];
        }
    }

    // Near a table, the bytes are written one entry at a time, so that each change is reported.
    private void WriteChunks(uint address, ReadOnlySpan<byte> bytes)
    {
        Span<byte> entry = stackalloc byte[sizeof(ulong)];
        for (int length; !bytes.IsEmpty; address += (uint)length)
        {
            if (Tables.AreNear(address))
            {
                int within = (int)(address % _entrySize);
                length = Math.Min(bytes.Length, _entrySize - within);
                BinaryPrimitives.WriteUInt64LittleEndian(entry, ReadEntry(address - (uint)within));
                bytes[..length].CopyTo(entry[within..]);
                WriteEntry(address - (uint)within, BinaryPrimitives.ReadUInt64LittleEndian(entry));
            }
            else
            {
                length = HostMemory.Clip(address, bytes.Length);
                bytes[..length].CopyTo(Host.ToWrite(address, length));
            }
            bytes = bytes[length..];
        }
    }

    private VmSimException Outside(uint address, long count) =>
        new(
            $"An access of {Spell.Count(count, "byte")} at real address {Spell.Hex(address)} is outside real memory, "
                + $"whose last byte is {Spell.Hex((uint)(Size - 1))} ({Spell.Size(Size)}; see --real-memory)."
        );
}
