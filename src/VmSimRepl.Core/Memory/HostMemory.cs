using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace VmSimRepl.Core;

/// <summary>
/// The zeroed block of host memory behind a machine, and all of the project's unsafe code. It is native memory
/// because the operating system then backs only the pages that are touched.
/// </summary>
internal sealed unsafe class HostMemory
{
    private const long PointerTableSize = AddressBits.PageCount * sizeof(long);
    private const long PressureStep = 4 << 20;

    private readonly byte* _block;
    private readonly long _size;
    private long _touched;
    private long _pressure;

    public HostMemory(long size)
    {
        try
        {
            _block = (byte*)NativeMemory.AllocZeroed(checked((nuint)(PointerTableSize + size)));
        }
        catch (Exception e) when (e is OutOfMemoryException or OverflowException)
        {
            throw new VmSimException(
                $"This computer cannot reserve {Spell.Size(size)} of real memory. Ask for less with --real-memory."
            );
        }
        _size = size;
    }

    // Freed by the collector, not by Reset, so that a script's stray thread cannot use a freed block.
    ~HostMemory()
    {
        NativeMemory.Free(_block);
        if (_pressure > 0)
            GC.RemoveMemoryPressure(_pressure);
    }

    /// <summary>Valid for as long as this object is reachable.</summary>
    public PagePointers Pointers => new((nint*)_block);

    public void Read(uint address, Span<byte> into)
    {
        Slice(address, into.Length).CopyTo(into);
        GC.KeepAlive(this);
    }

    public void Write(uint address, ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Slice(address, bytes.Length));
        GC.KeepAlive(this);
    }

    /// <summary>Lets <see cref="Pointers"/> reach <paramref name="frame"/> from a simulated page.</summary>
    public void Point(uint page, uint frame) =>
        *DistanceOf(page) = (nint)(
            (byte*)Unsafe.AsPointer(ref Slice(frame, (int)AddressBits.PageSize)[0]) - (page * AddressBits.PageSize)
        );

    public bool IsPointed(uint page) => *DistanceOf(page) != 0;

    public void Unpoint(uint page) => *DistanceOf(page) = 0;

    /// <summary>Tells the collector what the block really costs, so that it frees discarded machines in time.</summary>
    public void CountTouchedPage()
    {
        _touched += AddressBits.PageSize;
        if (_touched < _pressure + PressureStep)
            return;
        GC.AddMemoryPressure(PressureStep);
        _pressure += PressureStep;
    }

    private nint* DistanceOf(uint page) => (nint*)_block + (page % AddressBits.PageCount);

    private Span<byte> Slice(uint address, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(address + (long)count, _size, nameof(address));
        return new Span<byte>(_block + PointerTableSize + address, count);
    }

    /// <summary>Reads a value, unless its page has no pointer or it runs into the next page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRead<T>(PagePointers pointers, uint address, out T value)
        where T : unmanaged
    {
        nint distance = pointers.Distances[AddressBits.PageNumber(address)];
        if (distance != 0 && StaysInPage<T>(address))
        {
            value = Unsafe.ReadUnaligned<T>((byte*)distance + address);
            return true;
        }
        value = default;
        return false;
    }

    /// <summary>Writes a value, unless its page has no pointer or it runs into the next page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryWrite<T>(PagePointers pointers, uint address, T value)
        where T : unmanaged
    {
        // Not spelled as in TryRead, or the JIT would park that page number on the stack between a read and a write.
        nint distance = pointers.Distances[(ulong)address >> AddressBits.OffsetBits];
        if (distance != 0 && StaysInPage<T>(address))
        {
            Unsafe.WriteUnaligned((byte*)distance + address, value);
            return true;
        }
        return false;
    }

    // An aligned number cannot cross a page boundary, and that is the cheaper test.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool StaysInPage<T>(uint address)
        where T : unmanaged =>
        (sizeof(T) is 1 or 2 or 4 or 8 && (address & (uint)(sizeof(T) - 1)) == 0)
        || AddressBits.Offset(address) <= AddressBits.PageSize - sizeof(T);

    /// <summary>
    /// For each simulated page, what to add to its addresses to reach its frame on the host; 0 for no shortcut.
    /// </summary>
    public readonly struct PagePointers(nint* distances)
    {
        public readonly nint* Distances = distances;
    }
}
