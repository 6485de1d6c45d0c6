using System.Runtime.CompilerServices;

namespace VmSimRepl.Traces;

/// <summary>Takes the fields off one line of a trace, from the left.</summary>
internal ref struct LineCursor(ReadOnlySpan<byte> line)
{
    private const byte NotHex = 0xff;
    private const byte Gap = 0xfe;

    // Each byte's value as a hex digit. Commas, semicolons and quotes are gaps, because spreadsheets add them.
    private static readonly byte[] Classes = Classify();

    private readonly ReadOnlySpan<byte> _line = line;
    private int _at;

    public readonly int Position => _at;

    public readonly ReadOnlySpan<byte> Rest => _line[_at..];

    /// <summary>Whether nothing is left but a comment.</summary>
    public readonly bool AtEnd => _at >= _line.Length || _line[_at] == '#';

    public static bool IsBlankOrComment(ReadOnlySpan<byte> line)
    {
        var cursor = new LineCursor(line);

        // A spreadsheet's #N/A or #REF! is a damaged cell.
        ReadOnlySpan<byte> first = cursor.TakeField();
        return first.IsEmpty || (first[0] == '#' && !first.SequenceEqual("#N/A"u8) && !IsErrorWord(first));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsGap(byte symbol) => Classes[symbol] == Gap;

    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) => text.Trim(Gaps);

    /// <summary>Reads a whole field as a number, or as a letter that stands for one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryNumber(ReadOnlySpan<byte> field, Numerals numerals, out ulong number)
    {
        if (numerals == Numerals.Letters)
        {
            number = field is [var letter] ? (ulong)((letter | 0x20) - 'a') : ulong.MaxValue;
            return number < 26;
        }
        var cursor = new LineCursor(field);
        bool isHex = numerals == Numerals.Hex || cursor.HasHexPrefix;
        return (isHex ? cursor.TakeHex(out number) : cursor.TakeDecimal(out number)) && cursor.Rest.IsEmpty;
    }

    /// <summary>Takes all up to the next gap; empty at the end.</summary>
    public ReadOnlySpan<byte> TakeField()
    {
        SkipGap();
        int start = _at;
        while (_at < _line.Length && !IsGap(_line[_at]))
            _at++;
        return _line[start.._at];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SkipGap()
    {
        while ((uint)_at < (uint)_line.Length && Classes[_line[_at]] == Gap)
            _at++;
    }

    /// <summary>Passes the gap after a field. False if the field runs on instead.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool EndField()
    {
        int end = _at;
        SkipGap();
        return _at > end || AtEnd;
    }

    /// <summary>Takes one character, as lower case if it is a letter; 0 at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public char TakeSymbol()
    {
        char symbol = (uint)_at < (uint)_line.Length ? (char)_line[_at++] : '\0';
        return (char)(symbol | ((symbol & 0x40) >> 1));
    }

    /// <summary>Takes a hex number of up to 64 bits, with or without <c>0x</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TakeHex(out ulong number)
    {
        ReadOnlySpan<byte> line = _line;
        byte[] classes = Classes;
        int start = HasHexPrefix ? _at + 2 : _at,
            at = start;
        ulong value = 0;
        for (; (uint)at < (uint)line.Length && classes[line[at]] is < 16 and byte digit; at++)
            value = (value << 4) | digit;
        (_at, number) = (at, value);
        return at > start && (at - start <= 16 || !line[start..(at - 16)].ContainsAnyExcept((byte)'0'));
    }

    private bool TakeDecimal(out ulong number)
    {
        int start = _at;
        for (number = 0; _at < _line.Length && Classes[_line[_at]] is < 10 and byte digit; _at++)
        {
            if (number > (ulong.MaxValue - digit) / 10)
                return false;
            number = (number * 10) + digit;
        }
        return _at > start;
    }

    // Also what editors leave behind: a no-break space, a byte-order mark where files were joined, DOS's end mark.
    private static ReadOnlySpan<byte> Gaps => " \t,;\"\u00a0\ufeff\u001a"u8;

    private readonly bool HasHexPrefix => _at + 1 < _line.Length && (_line[_at + 1] | 0x20) == 'x' && _line[_at] == '0';

    private static bool IsErrorWord(ReadOnlySpan<byte> word) =>
        word is [_, >= (byte)'A' and <= (byte)'Z', .., (byte)'!' or (byte)'?']
        && !word.ContainsAnyInRange((byte)'a', (byte)'z');

    private static byte[] Classify()
    {
        byte[] classes = new byte[256];
        classes.AsSpan().Fill(NotHex);
        for (byte digit = 0; digit < 16; digit++)
            classes["0123456789abcdef"[digit]] = classes["0123456789ABCDEF"[digit]] = digit;
        foreach (byte gap in Gaps)
            classes[gap] = Gap;
        return classes;
    }
}
