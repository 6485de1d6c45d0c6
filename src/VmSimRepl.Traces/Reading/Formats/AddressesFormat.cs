namespace VmSimRepl.Traces;

/// <summary>One address on each line. Every reference is a read.</summary>
internal sealed record AddressesFormat() : RowFormat("addresses", "16916 or 0x4214", [Column.Address])
{
    // A short word such as "face" is valid hex, but is more likely a title.
    public override bool IsTypical(byte[] line) =>
        Cells.Of(line)[0] is var word && (word.Length >= 7 || word.Any(char.IsAsciiDigit));

    // --input addresses also accepts several addresses on a line.
    public override TraceFormat WhenChosen(Sample sample)
    {
        ListFormat list = new ListFormat
        {
            Name = Name,
            Numerals = Numerals.Decimal,
            OfAddresses = true,
        }.Separated(sample);
        return sample.Fitting(list).Count > sample.Fitting(this).Count ? list.WithBase(sample) : WithBase(sample);
    }

    public override TraceFormat WhenDetected(Sample sample, List<byte[]> typicalLines)
    {
        List<string> numbers = sample.NumbersOf(this);
        RowFormat format = WithBase(sample);
        bool couldBePages =
            (sample.Base is not null || format.Numerals == Numerals.Decimal) && !numbers.Exists(Numbers.HasPrefix);
        if (couldBePages && sample.Input.PageSize is null)
        {
            throw sample.Ambiguous(
                $"has one {(sample.Base == Numerals.Hex ? "" : "decimal ")}number on each line, such as {numbers[0]}, "
                    + "which could be an address or a page number"
            );
        }
        return format.WithDoubtOfPages(sample);
    }
}
