namespace VmSimRepl.Traces;

/// <summary>An op, then a hex address. A third number is ignored.</summary>
internal sealed partial record LsFormat() : RowFormat("ls", "l 0x1fffff58", [Column.Op, Column.Address], MoreCells: 1)
{
    public override bool IsTypical(byte[] line) => !LookAlike().IsMatch(Sample.Text(line));

    // "L 04900cca,4" is valgrind's, and in "R 7 0x1000" the address is the last number.
    [GeneratedRegex(@"^ *. .*,|^\s*\w+\W+[0-9a-f]+\W+0x", RegexOptions.IgnoreCase)]
    private static partial Regex LookAlike();
}
