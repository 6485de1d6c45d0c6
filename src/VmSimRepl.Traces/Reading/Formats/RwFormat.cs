using System.Runtime.CompilerServices;

namespace VmSimRepl.Traces;

/// <summary>A hex address, then R or W.</summary>
internal sealed class RwFormat() : TraceFormat("rw", "0041f7a0 R")
{
    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cursor = new LineCursor(line);
        cursor.SkipGap();
        if (!cursor.TakeHex(out ulong address) || !cursor.EndField())
            return false;

        char kind = cursor.TakeSymbol();
        cursor.SkipGap();

        // Not `is 'r' or 'w'`: that branches on the kind, which a processor cannot predict.
        bool writes = kind == 'w';
        if (!(writes | (kind == 'r')) || !cursor.AtEnd)
            return false;
        into.AddAddress(address, writes);
        return true;
    }

    // Eight digits, a space and the letter. With every byte in a known place there is nothing to search for.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TakeUsualLines(ref ReadOnlySpan<byte> chunk, ReferenceBatch into)
    {
        ReadOnlySpan<byte> rest = chunk;
        int lines = 0;
        for (; rest is [_, _, _, _, _, _, _, _, (byte)' ', var letter, var end, var next, ..]; lines++)
        {
            bool writes = (letter | 0x20) == 'w',
                known = writes | ((letter | 0x20) == 'r');
            int length =
                end == '\n' ? 11
                : end == '\r' && next == '\n' ? 12
                : 0;
            if (!known || length == 0 || !EightHexDigits.TryParse(rest, out uint address))
                break;
            into.AddAddress(address, writes);
            rest = rest[length..];
        }
        chunk = rest;
        return lines;
    }
}
