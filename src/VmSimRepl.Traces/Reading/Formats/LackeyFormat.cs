namespace VmSimRepl.Traces;

/// <summary>valgrind --tool=lackey --trace-mem=yes. I and L read; S and M write once. The size is ignored.</summary>
internal sealed record LackeyFormat() : TraceFormat("lackey", " L 04900cca,4")
{
    // A shorter address with no ",size" after it could be a word that the traced program printed, as in "I add".
    private const int SurelyAnAddress = 6;

    /// <summary>Whether the lines end in ",size", as valgrind's do. If so, a line with no size was cut off.</summary>
    public bool HasSizes { get; init; }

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

    public override TraceFormat WhenChosen(Sample sample) =>
        this with
        {
            HasSizes =
                sample.Fitting(this) is var lines && 2 * lines.Count(line => line.Contains((byte)',')) >= lines.Count,
        };

    public override TraceFormat WhenDetected(Sample sample, List<byte[]> typicalLines) => WhenChosen(sample);

    // A line is cut short if it lacks the comma after its address, and would be whole with some more digits and a size.
    public override bool IsCutShort(ReadOnlySpan<byte> line) =>
        HasSizes && !line.Contains((byte)',') && (Fits([.. line, .. "0,1"u8]) || Fits([.. line, .. " 0,1"u8]));

    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into) =>
        TryParseAlone(line, into) || TryParseAfterOutput(line, into);

    private static bool TryParseAlone(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cells = new Cells(line, Cells.Blanks);
        int kind = cells.Take() is [var letter] ? letter | 0x20 : 0;
        ReadOnlySpan<byte> digits = cells.Take();
        if (kind is not ('i' or 'l' or 's' or 'm') || !Numbers.TryParse(digits, Numerals.Hex, out ulong address))
            return false;

        bool isReference =
            cells.Rest is [(byte)',', >= (byte)'0' and <= (byte)'9', ..]
            || digits.Length >= SurelyAnAddress
            || (cells.AtEnd && digits.ContainsAnyInRange((byte)'0', (byte)'9'));
        if (!isReference)
            return false;

        into.Add(into.PageOf(address), writes: kind is 's' or 'm');
        return true;
    }

    // If the program prints text without a newline, the next reference is stuck to it: "Name? I  04900cca,5".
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
