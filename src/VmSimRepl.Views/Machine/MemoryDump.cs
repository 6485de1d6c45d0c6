namespace VmSimRepl.Views;

/// <summary>The text of <c>sim.DumpMemory</c>: hex and ASCII. Unmapped pages and repeated rows take one line.</summary>
internal static class MemoryDump
{
    public static IEnumerable<string> Of(VmSim sim, ulong address, long count)
    {
        // Positions count from the first row's start, so that they cannot overflow at the top of a 64-bit space.
        MachineShape shape = sim.Shape;
        int rowSize = (int)Math.Min(shape.Geometry.AddressBits > 40 ? 8 : 16, shape.Geometry.PageSize);
        long first = (long)(shape.Require(address, count) % (uint)rowSize),
            end = first + count;
        ulong At(long position) => address - (ulong)first + (ulong)position;
        byte?[] Row(long row) =>
            [
                .. Enumerable
                    .Range(0, rowSize)
                    .Select(i => row + i >= first && row + i < end ? sim.Peek(At(row + i)) : null),
            ];

        for (long row = 0; row < end && count > 0;)
        {
            long start = Math.Max(row, first);
            if (sim.Peek(At(start)) is null)
            {
                do row += shape.Geometry.ClipToPage(At(row), long.MaxValue);
                while (row < end && sim.Peek(At(row)) is null);
                string last = shape.Hex(At(Math.Min(row, end) - 1));
                yield return $"{shape.Hex(At(start))}  {Ink.Faint($"unmapped, up to {last}")}";
                continue;
            }

            byte?[] bytes = Row(row);
            yield return $"{shape.Hex(At(row))}  {Line(bytes)}".TrimEnd();
            long next = row + rowSize;
            while (next < end && Row(next).SequenceEqual(bytes))
                next += rowSize;

            bool folds = next - row > 3 * rowSize;
            if (folds)
                yield return Ink.Faint(
                    $"{"...".PadRight(shape.Hex(At(row)).Length)}  the same, up to {shape.Hex(At(next - 1))}"
                );
            row = folds ? next : row + rowSize;
        }
    }

    private static string Line(byte?[] bytes)
    {
        string AsHex(byte? b) =>
            b is null ? "  "
            : b == 0 ? Ink.Faint("00")
            : $"{b:x2}";
        char AsAscii(byte? b) =>
            b is null ? ' '
            : b is >= 0x20 and < 0x7f ? (char)b
            : '.';
        string hex = string.Join("  ", bytes.Chunk(8).Select(half => string.Join(' ', half.Select(AsHex))));
        return $"{hex}  {new string(Array.ConvertAll(bytes, AsAscii))}";
    }
}
