namespace VmSimRepl.Traces;

/// <summary>One address on each line, in decimal or after 0x. Each is a read.</summary>
internal sealed class AddressesFormat() : TraceFormat("addresses", "16916 or 0x4214")
{
    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cursor = new LineCursor(line);
        cursor.SkipGap();
        if (!cursor.TakeNumber(out ulong address) || !cursor.EndField() || !cursor.AtEnd)
            return false;
        into.AddAddress(address, writes: false);
        return true;
    }
}
