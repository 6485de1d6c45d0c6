namespace VmSimRepl.Traces;

/// <summary>A hex address, then R or W.</summary>
internal sealed class RwFormat() : TraceFormat("rw", "0041f7a0 R")
{
    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cursor = new LineCursor(line);
        cursor.SkipGap();
        if (!cursor.TakeHex(out ulong address) || !cursor.EndField()) return false;

        char kind = cursor.TakeSymbol();
        cursor.SkipGap();

        // Not `is 'r' or 'w'`: that branches on the kind, which a processor cannot predict.
        bool writes = kind == 'w';
        if (!(writes | (kind == 'r')) || !cursor.AtEnd) return false;
        into.AddAddress(address, writes);
        return true;
    }
}
