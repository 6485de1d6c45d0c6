using System.Buffers.Binary;

namespace VmSimRepl.Traces;

/// <summary>Parses eight hex digits at once, as the bytes of one 64-bit word.</summary>
internal static class EightHexDigits
{
    private const ulong Each = 0x0101010101010101;
    private const ulong TopBits = 0x80 * Each;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<byte> text, out uint value)
    {
        ulong word = BinaryPrimitives.ReadUInt64BigEndian(text);
        ulong digits = InRange(word, '0', '9'),
            letters = InRange(word | (0x20 * Each), 'a', 'f');

        // Turn each byte into its digit's value, then join the digits in twos, fours and eights.
        ulong packed = (word & (0x0f * Each)) + ((letters >> 7) * 9);
        packed = (packed | (packed >> 4)) & 0x00ff00ff00ff00ff;
        packed = (packed | (packed >> 8)) & 0x0000ffff0000ffff;
        value = (uint)(packed | (packed >> 16));
        return ((digits | letters) & ~word) == TopBits;
    }

    /// <summary>
    /// Sets the top bit of each ASCII byte that is in the range. Adding 0x80 - n to a byte sets its top bit exactly
    /// when the byte is at least n.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong InRange(ulong word, char first, char last) =>
        (word + ((0x80ul - first) * Each)) & ~(word + ((0x7ful - last) * Each)) & TopBits;
}
