namespace VmSimRepl.Traces;

/// <summary>Dinero's: 0 (read), 1 (write) or 2 (fetch), a hex address, and any text after it.</summary>
internal sealed class DineroFormat() : TraceFormat("dinero", "2 408ed4")
{
    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cursor = new LineCursor(line);
        cursor.SkipGap();
        char kind = cursor.TakeSymbol();
        if (kind is < '0' or > '2' || !cursor.EndField() || !cursor.TakeHex(out ulong address) || !cursor.EndField())
            return false;
        into.AddAddress(address, writes: kind == '1');
        return true;
    }

    // "1 2 3" would parse, but is a list of pages. Only a second field that looks like an address counts.
    public override bool IsSuggestedBy(ReadOnlySpan<byte> line, ReferenceBatch scratch) =>
        Fits(line, scratch)
        && FormatDetector.Fields(line) is [_, var address, ..]
        && (address.Length >= 4 || address.Any(char.IsAsciiLetter));
}
