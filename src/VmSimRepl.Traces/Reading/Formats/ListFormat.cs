namespace VmSimRepl.Traces;

/// <summary>A reference string as books print it: "7, 0, 1.", "[A B C]" or "1R 2W", on any number of lines.</summary>
internal sealed partial record ListFormat() : TraceFormat("pages", "7, 0, 1, 2")
{
    // A line above the list with up to this many numbers could hold counts, such as "3 frames, 12 references".
    private const int MostCounts = 3;

    public bool OfAddresses { get; init; }

    public override bool HoldsAddresses => OfAddresses;

    public override string Layout => $"a list of {NumeralsName} {(OfAddresses ? "addresses" : "pages")}";

    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        if (line.IndexOf((byte)'#') is >= 0 and int comment)
            line = line[..comment];
        line = Cells.Trim(line);
        line = line is [.. var sentence, (byte)'.'] ? Cells.Trim(sentence) : line;

        // Brackets may go only around the whole line, so that a list of pairs is not read as one twice as long.
        bool opens = line is [(byte)'[' or (byte)'(' or (byte)'{', ..],
            closes = line is [.., (byte)']' or (byte)')' or (byte)'}'];
        line = line[(opens ? 1 : 0)..^(closes ? 1 : 0)];

        int before = into.Count;
        for (var cells = new Cells(line, Cells.Blanks); cells.Take() is [_, ..] cell;)
        {
            ReadOnlySpan<byte> item = cell.Trim((byte)'\'');
            int suffix = item.Length > 1 ? item[^1] | 0x20 : 0;
            if (!Numbers.TryParse(suffix is 'r' or 'w' ? item[..^1] : item, Numerals, out ulong number))
            {
                into.Count = before;
                return false;
            }
            into.Add(OfAddresses ? into.PageOf(number) : number, writes: suffix == 'w');
        }
        return into.Count > before || opens || closes;
    }

    public override TraceFormat[] Variants(Sample sample) =>
        [this with { Numerals = sample.Base ?? Numerals.Decimal }, this with { Numerals = Numerals.Letters }];

    public override TraceFormat WhenChosen(Sample sample)
    {
        ListFormat letters = this with { Numerals = Numerals.Letters };
        return sample.Base is null && sample.IsMostly(letters) ? letters : WithBase(sample);
    }

    public override TraceFormat WhenDetected(Sample sample, List<byte[]> typicalLines)
    {
        List<string> texts = typicalLines.ConvertAll(Sample.Text);
        bool isOneList = texts.SkipLast(1).All(Unfinished().IsMatch) && !Unfinished().IsMatch(texts[^1]);
        if (!isOneList && !texts.TrueForAll(AllHaveOps().IsMatch))
            RefuseTableOrCounts(sample, typicalLines);
        if (Numerals == Numerals.Letters)
            return this;

        const string Advice = "Say which with --input pages or --input addresses.";
        ListFormat list = WithBase(sample);
        return sample.Input.PageSize is null ? list : list with { OfAddresses = true, AdviceIfPages = Advice };
    }

    public ListFormat WithBase(Sample sample) => this with { Numerals = sample.Base ?? BaseDetector.OfList(sample) };

    private static void RefuseTableOrCounts(Sample sample, List<byte[]> lines)
    {
        List<int> widths = lines.ConvertAll(line => Cells.Of(line).Count(cell => cell.Any(char.IsAsciiLetterOrDigit)));
        var (commonest, times) = widths.CountBy(width => width).MaxBy(each => each.Value);
        bool isRegular = times > 1 && 2 * times > lines.Count;
        if (isRegular && commonest is > 1 and <= Sample.MostColumns)
            throw sample.UnnamedColumnsError(lines[widths.IndexOf(commonest)]);

        int dataWidth = isRegular && widths[0] != commonest ? commonest : widths.Max(),
            linesAbove = widths.TakeWhile(width => width is > 0 and <= MostCounts && width != dataWidth).Count();
        if (linesAbove > 0)
        {
            long skip = sample.Input.Skip + sample.WithComments.IndexOf(lines[linesAbove - 1]) + 1;
            throw new InputException(
                $"{sample.Name} could start with counts, such as of frames: {Sample.Quote(lines[0])} is unlike the "
                    + $"lines below. Pass over them with --skip {skip}, or read every number with --input pages."
            );
        }
        if (widths is [> 1, 1])
        {
            throw new InputException(
                $"{sample.Name} could end with a count, such as of frames: {Sample.Quote(lines[1])} stands alone "
                    + "below a list. Delete that line, or read every number with --input pages."
            );
        }
    }

    // The line ends in a comma, or leaves a bracket open.
    [GeneratedRegex(@"\w'?,\s*$|^\s*[[({][^\])}]*$")]
    private static partial Regex Unfinished();

    // Every item ends in R or W, as in "1R 2W".
    [GeneratedRegex(@"^\W*(?>\w+[rw]\b\W*)+$", RegexOptions.IgnoreCase)]
    private static partial Regex AllHaveOps();
}
