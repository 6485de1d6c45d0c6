namespace VmSimRepl.Traces;

/// <summary>The output of Pin's pinatrace tool: the program counter, an op and the data address.</summary>
internal sealed partial record PinFormat()
    : RowFormat("pinatrace", "0x400100: R 0x7000", [Column.Other, Column.Op, Column.Address], MoreCells: 2)
{
    protected override bool CanBeNamed => false;

    public override bool IsTypical(byte[] line) => StartsWithPc().IsMatch(Sample.Text(line));

    [GeneratedRegex(@"^\s*(0x[0-9a-f]+|[0-9a-f]{8,}):", RegexOptions.IgnoreCase)]
    private static partial Regex StartsWithPc();
}
