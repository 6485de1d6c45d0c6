namespace VmSimRepl.Traces;

/// <summary>How a trace writes its addresses or pages. A number after 0x is always hex.</summary>
internal enum Numerals
{
    /// <summary>Every number seen so far has 0x. A later number without 0x is decimal.</summary>
    Prefixed,
    Decimal = 10,
    Hex = 16,

    /// <summary>Pages named A to Z, which are numbered 0 to 25.</summary>
    Letters = 26,
}

/// <summary>Reads a cell as a number of up to 64 bits, and tells how a number is written.</summary>
internal static class Numbers
{
    private const byte NotHex = 0xff;

    private static readonly byte[] DigitValues = MakeDigitValues();

    public static bool HasPrefix(string number) => number.Contains('x', StringComparison.OrdinalIgnoreCase);

    public static bool HasLetter(string number) => !HasPrefix(number) && number.Any(char.IsAsciiLetter);

    /// <summary>Whether a number without 0x is padded with zeros to 8 or 16 digits, as 00001000 is.</summary>
    public static bool IsPadded(string number) => number is ['0', ..] and { Length: 8 or 16 } && !HasPrefix(number);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<byte> cell, Numerals numerals, out ulong number)
    {
        if (numerals == Numerals.Letters)
        {
            number = cell is [var letter] ? (ulong)((letter | 0x20) - 'a') : ulong.MaxValue;
            return number < 26;
        }
        return cell is [(byte)'0', (byte)'x' or (byte)'X', .. var digits] ? TryHex(digits, out number)
            : numerals == Numerals.Hex ? TryHex(cell, out number)
            : TryDecimal(cell, out number);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryHex(ReadOnlySpan<byte> digits, out ulong number)
    {
        ulong value = 0;
        int allDigits = 0;
        foreach (byte symbol in digits)
        {
            byte digit = DigitValues[symbol];
            value = (value << 4) | digit;
            allDigits |= digit;
        }
        number = value;
        bool fits = digits.Length <= 16 || !digits[..^16].ContainsAnyExcept((byte)'0');
        return allDigits != NotHex && fits && !digits.IsEmpty;
    }

    private static bool TryDecimal(ReadOnlySpan<byte> digits, out ulong number)
    {
        number = 0;
        foreach (byte symbol in digits)
        {
            byte digit = DigitValues[symbol];
            if (digit > 9 || number > (ulong.MaxValue - digit) / 10)
                return false;
            number = (number * 10) + digit;
        }
        return !digits.IsEmpty;
    }

    private static byte[] MakeDigitValues()
    {
        byte[] values = new byte[256];
        values.AsSpan().Fill(NotHex);
        for (byte digit = 0; digit < 16; digit++)
            values["0123456789abcdef"[digit]] = values["0123456789ABCDEF"[digit]] = digit;
        return values;
    }
}
