namespace VmSimRepl.Traces;

/// <summary>Settles whether a trace's numbers are decimal or hex.</summary>
internal sealed class BaseDetector(Sample sample, string name, TraceInput input)
{
    public ListFormat Settle(ListFormat list)
    {
        List<string> items = [.. sample.Fitting(TraceFormat.Pages).SelectMany(line => Cells.Of(line))];
        Numerals seen =
            items.Exists(Sample.IsPadded) ? Numerals.Hex
            : items.Count > 0 && items.TrueForAll(Sample.HasPrefix) ? Numerals.Prefixed
            : Numerals.Decimal;
        return list.Numerals == Numerals.Letters ? list : list with { Numerals = (Numerals?)input.Base ?? seen };
    }

    /// <param name="rows">The columns, in hex, which reads any number.</param>
    /// <param name="isUnnamed">
    /// Whether the numbers are only guessed to be addresses, so that decimal is no default.
    /// </param>
    public RowFormat Settle(RowFormat rows, bool isUnnamed = false) =>
        rows with { Numerals = (Numerals?)input.Base ?? Seen(rows, isUnnamed) };

    /// <summary>Such as 1000, 2004 or 3010: the start of a 4 KiB page in hex, and a small step into it.</summary>
    private static bool IsRoundInHex(string number) => number.TakeLast(3).Count(digit => digit != '0') <= 1;

    private Numerals Seen(RowFormat rows, bool isUnnamed)
    {
        if (!rows.HoldsAddresses && sample.IsMostly(rows with { Numerals = Numerals.Letters }))
            return Numerals.Letters;

        // A letter in a few numbers of many is damage.
        List<string> numbers = sample.Numbers(rows),
            bare = numbers.FindAll(number => !Sample.HasPrefix(number));
        if (bare.Exists(Sample.IsPadded) || 10 * bare.Count(Sample.HasLetter) > bare.Count)
            return Numerals.Hex;

        // The rw and ls formats are hex by definition, so for them less is enough to show it.
        bool usuallyHex =
            isUnnamed
            || (
                input.Columns is null
                && rows.HoldsAddresses
                && (sample.IsMostly(TraceFormat.Rw) || sample.IsMostly(TraceFormat.Ls))
            );
        bool looksHex =
            bare.Exists(number => number is ['0', _, ..] || Sample.HasLetter(number))
            || bare.TrueForAll(number => number.Length is 8 or 16)
            || (long.IsPow2(input.PageBytes) && bare.TrueForAll(IsRoundInHex));
        if (usuallyHex && looksHex)
            return Numerals.Hex;
        if (isUnnamed)
        {
            throw new InputException(
                $"{name} could be read in several ways: {bare[^1]} may be a page, "
                    + $"or an address in decimal or in hex. {rows.Choices}"
            );
        }
        return bare.Count == 0 && numbers.Count > 0 ? Numerals.Prefixed : Numerals.Decimal;
    }
}
