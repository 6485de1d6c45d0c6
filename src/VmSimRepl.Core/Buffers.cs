using System.Buffers;

namespace VmSimRepl.Core;

/// <summary>Makes the arrays and C strings that go into and out of simulated and real memory.</summary>
internal static class Buffers
{
    private const int MaxStringBytes = 1 << 28;

    public static byte[] New(long count) =>
        count <= Array.MaxLength
            ? new byte[count]
            : throw new VmSimException(
                $"{Spell.Count(count, "byte")} do not fit in one array, which holds at most "
                    + $"{Spell.Grouped(Array.MaxLength)}. Read them in parts."
            );

    public static byte[] Encode(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Encoding.UTF8.GetBytes(text + '\0');
    }

    /// <summary>Reads a page at a time, so that no page beyond the closing zero is touched.</summary>
    public static string ReadString(uint address, long endOfMemory, Action<uint, Span<byte>> read)
    {
        var text = new ArrayBufferWriter<byte>();
        long end = Math.Min(endOfMemory, address + (long)MaxStringBytes);
        for (long next = address; next < end; next = address + (long)text.WrittenCount)
        {
            int length = AddressBits.ClipToPage((uint)next, end - next);
            Span<byte> piece = text.GetSpan(length)[..length];
            read((uint)next, piece);
            int zero = piece.IndexOf((byte)0);
            text.Advance(zero < 0 ? length : zero);
            if (zero >= 0)
                return Encoding.UTF8.GetString(text.WrittenSpan);
        }
        throw new VmSimException(
            $"The string at {Spell.Hex(address)} has no closing zero up to "
                + $"{Spell.Hex((uint)(end - 1))}. Use Read(address, count) for raw bytes."
        );
    }
}
