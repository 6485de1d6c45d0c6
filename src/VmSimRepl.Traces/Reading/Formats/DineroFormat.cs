namespace VmSimRepl.Traces;

/// <summary>The input of the Dinero cache simulator: a label from 0 to 5, a hex address, and then any text.</summary>
internal sealed record DineroFormat : RowFormat
{
    public DineroFormat()
        : base("dinero", "2 408ed4", [Column.Op, Column.Address], MoreCells: int.MaxValue) => Ops = Ops.Dinero;

    public override bool IsTypical(byte[] line) =>
        Cells.Of(line) is [_, var address, ..] && (address.Length >= 4 || address.Any(char.IsAsciiLetter));

    // "1 1044" could also be a process and its page, so some number must be clearly hex.
    public override TraceFormat WhenDetected(Sample sample, List<byte[]> typicalLines)
    {
        bool hasReads = typicalLines.Exists(line => Cells.Of(line)[0] == "0");
        bool ShowsHex(string number) =>
            Numbers.HasLetter(number) || Numbers.IsPadded(number) || (hasReads && Numbers.HasPrefix(number));
        bool endsInOp = sample.IsMostly(new RwFormat { Columns = [Column.Other, Column.Address, Column.Op] });
        return !endsInOp && sample.NumbersOf(this).Exists(ShowsHex)
            ? (this with { Numerals = sample.Base ?? Numerals.Hex }).WithDoubtOfPages(sample)
            : throw sample.UnknownColumnsError(typicalLines[0]);
    }
}
