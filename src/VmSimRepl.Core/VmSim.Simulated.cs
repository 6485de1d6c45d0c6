using System.Runtime.InteropServices;

namespace VmSimRepl.Core;

// Reads and writes of simulated memory.
public sealed partial class VmSim
{
    /// <summary>Reads a <typeparamref name="T"/> from simulated memory. A new page reads as zero.</summary>
    /// <typeparam name="T">A number type, or a struct of them.</typeparam>
    /// <param name="address">The simulated address of its first byte.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Read<T>(Address address)
        where T : unmanaged
    {
        if (!ShortcutTable.TryRead(this, address.Wide, out T value))
            return ReadSlowly<T>(address.Wide);
        _shortcutReads++;
        return value;
    }

    /// <summary>Reads a <see cref="uint"/> (4 bytes) from simulated memory. A new page reads as zero.</summary>
    /// <param name="address">The simulated address of its first byte.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Read(Address address) => Read<uint>(address);

    /// <summary>Reads bytes from simulated memory into a new array.</summary>
    /// <param name="address">The simulated address of the first.</param>
    /// <param name="count">How many.</param>
    public byte[] Read(Address address, ByteCount count)
    {
        Shape.Require(address.Wide, count);
        byte[] bytes = Buffers.New(count);
        Read(address, bytes);
        return bytes;
    }

    /// <summary>Fills a buffer from simulated memory.</summary>
    /// <param name="address">The simulated address of the first byte.</param>
    /// <param name="buffer">An array or span to fill.</param>
    public void Read(Address address, Span<byte> buffer) => PlainPath().Bus.Read(address.Wide, buffer);

    /// <summary>
    /// Reads UTF-8 text from simulated memory, up to its closing zero. Each page read counts as a read.
    /// </summary>
    /// <param name="address">The simulated address of its first byte.</param>
    public string ReadString(Address address) =>
        Buffers.ReadString(Shape.Require(address.Wide), Shape.LastInHalfOf(address.Wide), Geometry, (at, piece) =>
        {
            _monitors.Checkpoint?.Invoke();
            Read(at, piece);
        });

    /// <summary>
    /// Writes a value to simulated memory. Its type decides the size: 4 bytes for <c>42</c>, 1 for <c>(byte)42</c>.
    /// </summary>
    /// <typeparam name="T">A number type, or a struct of them.</typeparam>
    /// <param name="address">The simulated address of its first byte.</param>
    /// <param name="value">What to write, little-endian.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write<T>(Address address, T value)
        where T : unmanaged
    {
        if (ShortcutTable.TryWrite(this, address.Wide, value))
            _shortcutWrites++;
        else
            WriteSlowly(address.Wide, value);
    }

    /// <summary>Writes bytes to simulated memory. If it fails, it has written none of them.</summary>
    /// <param name="address">The simulated address of the first.</param>
    /// <param name="bytes">An array or span.</param>
    public void Write(Address address, ReadOnlySpan<byte> bytes) => PlainPath().Bus.Write(address.Wide, bytes);

    /// <summary>Writes an array of numbers to simulated memory, one after the other, as C lays them out.</summary>
    /// <typeparam name="T">A number type, or a struct of them.</typeparam>
    /// <param name="address">The simulated address of the first.</param>
    /// <param name="items">An array or span. A list such as <c>[1, 2, 3]</c> is bytes, unless you name T.</param>
    [OverloadResolutionPriority(-1)]
    public void Write<T>(Address address, ReadOnlySpan<T> items)
        where T : unmanaged => Write(address, MemoryMarshal.AsBytes(items));

    /// <summary>Writes text to simulated memory as UTF-8, with a closing zero.</summary>
    /// <param name="address">The simulated address of its first byte.</param>
    /// <param name="text">What to write.</param>
    public void Write(Address address, string text) => Write(address, Buffers.Encode(text));

    // These slow paths are not inlined, so that the fast paths above can keep their value in a register.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private T ReadSlowly<T>(ulong address)
        where T : unmanaged =>
        _machine.Shortcuts.Reference(address, Unsafe.SizeOf<T>(), writes: false) is { } page
            ? MemoryMarshal.Read<T>(page.AsSpan((int)(address % HostMemory.ChunkSize)))
            : ReadByBus<T>(address);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteSlowly<T>(ulong address, T value)
        where T : unmanaged
    {
        if (_machine.Shortcuts.Reference(address, Unsafe.SizeOf<T>(), writes: true) is { } page)
            MemoryMarshal.Write(page.AsSpan((int)(address % HostMemory.ChunkSize)), value);
        else
            WriteByBus(address, value);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private T ReadByBus<T>(ulong address)
        where T : unmanaged
    {
        T value = default;
        _machine.Shortcuts.ReadByBus(address, MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteByBus<T>(ulong address, T value)
        where T : unmanaged =>
        _machine.Shortcuts.WriteByBus(address, MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));
}
