namespace VmSimRepl.Traces;

/// <summary>l (load) or s (store), a hex address, and perhaps a third column, which is ignored.</summary>
internal sealed class LoadStoreFormat() : TraceFormat("ls", "l 0x1fffff58")
{
    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cursor = new LineCursor(line);
        cursor.SkipGap();
        char kind = cursor.TakeSymbol();
        if (kind is not ('l' or 's') || !cursor.EndField() || !cursor.TakeHex(out ulong address) || !cursor.EndField())
            return false;
        if (!cursor.AtEnd && !(cursor.TakeHex(out _) && cursor.EndField() && cursor.AtEnd))
            return false;
        into.AddAddress(address, writes: kind == 's');
        return true;
    }

    // "L 10,4" would parse, but a size after a comma is valgrind's habit.
    public override bool IsSuggestedBy(ReadOnlySpan<byte> line, ReferenceBatch scratch) =>
        Fits(line, scratch) && !(line.Contains((byte)',') && line.TrimStart((byte)' ') is [_, (byte)' ', ..]);
}
