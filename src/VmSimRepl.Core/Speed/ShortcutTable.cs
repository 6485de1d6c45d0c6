using System.Runtime.InteropServices;

namespace VmSimRepl.Core;

/// <summary>
/// A cache from simulated pages straight to the host's bytes, indexed by the low bits of the page number. Its arrays
/// lie inside <see cref="VmSim"/> itself, so one instruction reaches an element. No other file of the machine skips
/// bounds checks. The code here stays inside a page, whatever other threads do.
/// </summary>
internal struct ShortcutTable
{
    private const int Size = 1 << 15;

    // The next three arrays hold simulated addresses of pages. A page that is closed to reads or to writes has another
    // page's address in that array, so that the comparison fails.
    private Slots<ulong> _rememberedPage;
    private Slots<ulong> _readablePage;
    private Slots<ulong> _writablePage;
    private Slots<uint> _frames;
    private Slots<byte[]?> _bytes;

    // TryRead and TryWrite are static and take the VmSim, because that saves the JIT compiler a null check.

    /// <summary>Reads a value, unless its page has no shortcut or it runs into the next page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRead<T>(VmSim sim, ulong address, out T value)
        where T : unmanaged
    {
        nuint slot = SlotOf(address);
        ulong offset = address - At(ref sim.ShortcutTable._readablePage, slot);
        if (Fits<T>(offset) && At(ref sim.ShortcutTable._bytes, slot) is { } bytes)
        {
            value = Unsafe.ReadUnaligned<T>(ref ByteAt(bytes, offset));
            return true;
        }
        value = default;
        return false;
    }

    /// <summary>Writes a value, unless its page has no shortcut for that or it runs into the next page.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryWrite<T>(VmSim sim, ulong address, T value)
        where T : unmanaged
    {
        // Calling SlotOf here makes a loop that reads and then writes slower: .NET keeps the shared result in memory.
        nuint slot = ((nuint)address >> HostMemory.ChunkBits) % Size;
        ulong offset = address - At(ref sim.ShortcutTable._writablePage, slot);
        if (Fits<T>(offset) && At(ref sim.ShortcutTable._bytes, slot) is { } bytes)
        {
            Unsafe.WriteUnaligned(ref ByteAt(bytes, offset), value);
            return true;
        }
        return false;
    }

    /// <summary>Finds the remembered walk for a value that lies in one page.</summary>
    /// <returns>The bytes of its frame; null if there is no such walk.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[]? Recall(ulong address, int size, out uint frame)
    {
        nuint slot = SlotOf(address);
        frame = At(ref _frames, slot);
        ulong offset = address - At(ref _rememberedPage, slot);
        return offset < HostMemory.ChunkSize && (long)offset + size <= HostMemory.ChunkSize
            ? At(ref _bytes, slot)
            : null;
    }

    public void Remember(ulong page, uint frame, byte[] bytes)
    {
        nuint slot = SlotOf(page);
        Close(page);
        (At(ref _rememberedPage, slot), At(ref _frames, slot), At(ref _bytes, slot)) = (page, frame, bytes);
    }

    public void Forget(ulong page) => At(ref _bytes, SlotOf(page)) = null;

    /// <summary>Lets reads of a remembered page, and perhaps writes, go straight to its bytes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Open(ulong page, bool writable)
    {
        nuint slot = SlotOf(page);
        At(ref _readablePage, slot) = page;
        At(ref _writablePage, slot) = writable ? page : Elsewhere(page);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Close(ulong page)
    {
        nuint slot = SlotOf(page);
        At(ref _readablePage, slot) = At(ref _writablePage, slot) = Elsewhere(page);
    }

    public void ForgetAll() => ((Span<byte[]?>)_bytes).Clear();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint SlotOf(ulong address) => ((uint)address >> HostMemory.ChunkBits) % Size;

    // The address of a page that belongs in another slot, and so matches nothing in this one.
    private static ulong Elsewhere(ulong pageStart) => pageStart ^ HostMemory.ChunkSize;

    // One comparison tells both that the slot is this page's and that the value ends within it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Fits<T>(ulong offset) =>
        Unsafe.SizeOf<T>() <= HostMemory.ChunkSize && offset <= HostMemory.ChunkSize - (uint)Unsafe.SizeOf<T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At<T>(ref Slots<T> slots, nuint slot) => ref Unsafe.Add(ref slots[0], slot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref byte ByteAt(byte[] page, ulong offset) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(page), (nuint)offset);

    [InlineArray(Size)]
    private struct Slots<T>
    {
        private T _first;
    }
}
