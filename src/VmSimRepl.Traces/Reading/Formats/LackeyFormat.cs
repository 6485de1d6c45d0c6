namespace VmSimRepl.Traces;

/// <summary>valgrind --tool=lackey --trace-mem=yes. I and L read; S and M write once. The size is ignored.</summary>
internal sealed record LackeyFormat() : TraceFormat("lackey", " L 04900cca,4")
{
    // Fewer hex digits than this, with no size, could be a word that the traced program printed: "I add".
    private const int SurelyAnAddress = 6;

    public override bool HoldsAddresses => true;

    public override string Layout => "valgrind's op and hex address";

    /// <summary>Whether the line starts with valgrind's ==pid== or --pid--.</summary>
    public static bool IsValgrindsOwn(ReadOnlySpan<byte> line)
    {
        if (!line.StartsWith("=="u8) && !line.StartsWith("--"u8))
            return false;
        int digits = line[2..].IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        return digits > 0 && line[(2 + digits)..].StartsWith(line[..2]);
    }

    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into) =>
        TryParseAlone(line, into) || TryParseAfterOutput(line, into);

    private static bool TryParseAlone(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cursor = new LineCursor(line);
        cursor.SkipGap();
        char kind = cursor.TakeSymbol();
        if (kind is not ('i' or 'l' or 's' or 'm') || !cursor.EndField())
            return false;

        int start = cursor.Position;
        if (!cursor.TakeHex(out ulong address))
            return false;
        ReadOnlySpan<byte> digits = line[start..cursor.Position];
        bool hasSize = cursor.Rest is [(byte)',', >= (byte)'0' and <= (byte)'9', ..];
        if (!cursor.EndField())
            return false;
        if (
            !hasSize
            && digits.Length < SurelyAnAddress
            && !(cursor.AtEnd && digits.ContainsAnyInRange((byte)'0', (byte)'9'))
        )
            return false;

        into.Add(into.PageOf(address), writes: kind is 's' or 'm');
        return true;
    }

    // Output that does not end its line has the next reference stuck to it: "Name? I  04900cca,5".
    private static bool TryParseAfterOutput(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        int space = line.LastIndexOf((byte)' ');
        if (space < 3 || line[space..].IndexOf((byte)',') <= 8)
            return false;
        ReadOnlySpan<byte> tail = line[(space - 2)..];
        bool exact = tail.StartsWith("I  "u8) || tail is [(byte)' ', (byte)'L' or (byte)'S' or (byte)'M', ..];
        return exact && TryParseAlone(tail, into);
    }
}
