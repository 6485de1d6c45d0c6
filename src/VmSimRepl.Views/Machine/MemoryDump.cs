using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>The text of <c>sim.DumpMemory</c>: hex and ASCII. Unmapped pages and repeated rows take one line.</summary>
internal static class MemoryDump
{
    private const int RowSize = 16;

    public static IEnumerable<string> Of(VmSim sim, uint address, long count)
    {
        AddressBits.RequireInSpace(address, count);
        long end = address + count;
        for (long row = address & ~(RowSize - 1L); row < end && count > 0;)
        {
            long start = Math.Max(row, address);
            if (sim.Peek(start) is null)
            {
                do row = AddressBits.PageStart((uint)row) + (long)AddressBits.PageSize;
                while (row < end && sim.Peek(row) is null);
                string last = Hex((uint)(Math.Min(row, end) - 1));
                yield return $"{Hex((uint)start)}  {Ink.Faint($"unmapped, up to {last}")}";
                continue;
            }

            byte?[] bytes = Row(sim, row, address, end);
            yield return Line((uint)row, bytes);
            long next = row + RowSize;
            while (next < end && Row(sim, next, address, end).SequenceEqual(bytes))
                next += RowSize;

            bool folds = next - row > 3 * RowSize;
            if (folds)
                yield return Ink.Faint($"...         the same, up to {Hex((uint)(next - 1))}");
            row = folds ? next : row + RowSize;
        }
    }

    private static byte?[] Row(VmSim sim, long row, uint first, long end)
    {
        byte?[] bytes = new byte?[RowSize];
        for (long at = Math.Max(row, first); at < Math.Min(row + RowSize, end); at++)
            bytes[at - row] = sim.Peek(at);
        return bytes;
    }

    private static string Line(uint row, byte?[] bytes)
    {
        string AsHex(byte? b) => b is null ? "  " : b == 0 ? Ink.Faint("00") : $"{b:x2}";
        char AsAscii(byte? b) => b is null ? ' ' : b is >= 0x20 and < 0x7f ? (char)b : '.';
        string hex = string.Join("  ", bytes.Chunk(RowSize / 2).Select(half => string.Join(' ', half.Select(AsHex))));
        return $"{Hex(row)}  {hex}  {new string(Array.ConvertAll(bytes, AsAscii))}".TrimEnd();
    }
}
