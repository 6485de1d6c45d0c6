using System.Runtime.CompilerServices;
using System.Text;

namespace VmSimRepl.Traces;

/// <summary>A reference on each line, in columns. Most courses' traces are this, in some order.</summary>
internal sealed record RowFormat(string Name, string Example, Column[] Columns) : TraceFormat(Name, Example)
{
    /// <summary>How many cells may follow the columns.</summary>
    public int MoreCells { get; init; }

    public Ops Ops { get; init; } = Ops.Plain;

    /// <summary>As for <see cref="Cells"/>.</summary>
    public byte Separator { get; init; }

    /// <summary>The line of its header, counted from 1 after those skipped; 0 if it has none.</summary>
    public int HeaderLine { get; init; }

    public override bool HoldsAddresses => Columns.Contains(Column.Address);

    public int NumberColumn => Array.FindIndex(Columns, column => column is Column.Address or Column.Page);

    public override string Layout
    {
        get
        {
            string[] parts = Array.ConvertAll(Columns, column => column switch
            {
                Column.Other => "a column passed over",
                Column.Op => Ops == Ops.Dinero ? "Dinero's label" : "op",
                Column.Pid => "pid",
                _ => $"{NumeralsName} {ColumnNames.Spelled([column])}",
            });
            return parts.Length == 1 ? $"one {parts[0]} a line" : $"{string.Join(", ", parts[..^1])} and {parts[^1]}";
        }
    }

    /// <summary>The flags for each thing that its number could be.</summary>
    public string Choices
    {
        get
        {
            string As(Column number) =>
                ColumnNames.Spelled(Columns.Select((column, at) => at == NumberColumn ? number : column));
            return $"Say which with --columns {As(Column.Page)}, or with --columns {As(Column.Address)} and "
                + "--base 10 or --base 16 (and --page-size, if it is not 4096).";
        }
    }

    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cells = new Cells(line, Separator);
        if (cells.AtEnd)
            return false;

        (Op op, ulong number, bool isAddress, string? process) = (Op.Read, 0, false, null);
        foreach (Column column in Columns)
        {
            ReadOnlySpan<byte> cell = cells.Take();
            if (cell.IsEmpty && (column != Column.Other || Separator == 0))
                return false;
            if (column == Column.Op && (op = Ops.Of(cell)) == Op.Unknown)
                return false;
            if (column is Column.Address or Column.Page && !LineCursor.TryNumber(cell, Numerals, out number))
                return false;
            if (column == Column.Pid)
                process = Encoding
                    .UTF8.GetString(cell.TrimStart((byte)'0') is [_, ..] id ? id : "0"u8)
                    .ToUpperInvariant();
            isAddress |= column == Column.Address;
        }
        for (int more = 0; !cells.AtEnd; more++)
        {
            // Only Dinero's lines may end in any text.
            ReadOnlySpan<byte> cell = cells.Take();
            if (more == MoreCells || (Ops != Ops.Dinero && !LineCursor.TryNumber(cell, Numerals.Hex, out _)))
                return false;
        }

        if (op == Op.None)
            return true;
        ulong page = isAddress ? into.PageOf(number) : number;
        if (process is null)
            into.Add(page, op == Op.Write);
        else
            into.Add(process, page, op == Op.Write);
        return true;
    }

    // Eight digits, a space and the letter. With every byte in a known place there is nothing to search for.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int TakeUsualLines(ref ReadOnlySpan<byte> chunk, ReferenceBatch into)
    {
        if (this is not { Columns: [Column.Address, Column.Op], Numerals: Numerals.Hex, Separator: 0 })
            return 0;

        ReadOnlySpan<byte> rest = chunk;
        int lines = 0;
        for (; rest is [_, _, _, _, _, _, _, _, (byte)' ', var letter, var end, var next, ..]; lines++)
        {
            // Not `is 'r' or 'w'`: that branches on the letter, which a processor cannot predict.
            bool writes = (letter | 0x20) == 'w',
                known = writes | ((letter | 0x20) == 'r');
            int length =
                end == '\n' ? 11
                : end == '\r' && next == '\n' ? 12
                : 0;
            if (!known || length == 0 || !EightHexDigits.TryParse(rest, out uint address))
                break;
            into.Add(into.PageOf(address), writes);
            rest = rest[length..];
        }
        chunk = rest;
        return lines;
    }
}
