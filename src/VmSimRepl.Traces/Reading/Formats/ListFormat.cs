namespace VmSimRepl.Traces;

/// <summary>A reference string as books print it: "7, 0, 1.", "[A B C]" or "1R 2W", on any number of lines.</summary>
internal sealed partial record ListFormat() : TraceFormat("pages", "7, 0, 1, 2")
{
    // A line above the list with up to this many numbers could hold counts, such as "3 frames, 12 references".
    public const int MostCounts = 3;

    /// <summary>
    /// The punctuation between all the items, as in "1W-2R-3R"; null for blanks, commas and semicolons.
    /// </summary>
    public byte[]? Separator { get; init; }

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
        for (var cells = new Cells(line, Cells.Blanks); Take(ref cells, ref line) is [_, ..] cell;)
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

    /// <summary>
    /// The punctuation that parts all the items of some line. Two plain items are not enough, since 1-5 could be a
    /// range and 1.5 a fraction. Nor is punctuation that differs from gap to gap, as in the pairs "1:5 2:7".
    /// </summary>
    public static byte[]? SeparatorIn(List<byte[]> lines) =>
        lines.Select(line => Punctuated().Match(Sample.Text(line)))
            .Where(match => match.Success && (match.Groups["more"].Success || AllHaveOps().IsMatch(match.Value)))
            .Select(match => match.Groups["mark"].Value)
            .Where(mark => mark != "..")
            .CountBy(mark => mark)
            .OrderByDescending(mark => mark.Value)
            .Select(mark => Encoding.UTF8.GetBytes(mark.Key))
            .FirstOrDefault();

    public string[] ItemsOf(byte[] line) =>
        Cells.Of(
            Separator is null ? line : Encoding.UTF8.GetBytes(Sample.Text(line).Replace(Sample.Text(Separator), " "))
        );

    /// <summary>This format with the separator, or none, that fits more of the sample's lines.</summary>
    public ListFormat Separated(Sample sample) =>
        SeparatorIn(sample.Lines) is { } separator
        && this with { Separator = separator } is var other
        && sample.Fitting(other).Count > sample.Fitting(this).Count
            ? other
            : this;

    public override TraceFormat[] Variants(Sample sample) =>
        [
            (this with { Numerals = sample.Base ?? Numerals.Decimal }).Separated(sample),
            (this with { Numerals = Numerals.Letters }).Separated(sample),
        ];

    public override TraceFormat WhenChosen(Sample sample)
    {
        ListFormat letters = (this with { Numerals = Numerals.Letters }).Separated(sample);
        return sample.Base is null && sample.IsMostly(letters) ? letters : Separated(sample).WithBase(sample);
    }

    public override TraceFormat WhenDetected(Sample sample, List<byte[]> typicalLines)
    {
        List<string> texts = typicalLines.ConvertAll(Sample.Text);
        bool isOneList = texts.SkipLast(1).All(Unfinished().IsMatch) && !Unfinished().IsMatch(texts[^1]);
        if (!isOneList && !texts.TrueForAll(AllHaveOps().IsMatch))
            RefuseTableOrCounts(sample, typicalLines);
        if (Numerals == Numerals.Letters)
            return this;

        ListFormat list = WithBase(sample);
        return sample.Input.PageSize is null ? list : list with { OfAddresses = true, MayBePages = true };
    }

    public ListFormat WithBase(Sample sample) =>
        this with
        {
            Numerals = sample.Base ?? BaseDetector.OfList(this, sample),
        };

    // With a separator, an empty item is returned as the separator itself, so that the line does not fit.
    private ReadOnlySpan<byte> Take(scoped ref Cells cells, scoped ref ReadOnlySpan<byte> rest)
    {
        if (Separator is null)
            return cells.Take();
        int end = rest.IndexOf(Separator);
        ReadOnlySpan<byte> item = Cells.Trim(end < 0 ? rest : rest[..end]);
        rest = end < 0 ? [] : rest[(end + Separator.Length)..];
        return item.IsEmpty && end >= 0 ? Separator : item;
    }

    private void RefuseTableOrCounts(Sample sample, List<byte[]> lines)
    {
        List<int> widths = lines.ConvertAll(line => ItemsOf(line).Count(cell => cell.Any(char.IsAsciiLetterOrDigit)));
        var (commonest, times) = widths.CountBy(width => width).MaxBy(each => each.Value);
        bool isRegular = times > 1 && 2 * times > lines.Count;
        if (isRegular && commonest is > 1 and <= Sample.MostColumns)
            throw sample.UnknownColumnsError(lines[widths.IndexOf(commonest)]);

        int dataWidth = isRegular && widths[0] != commonest ? commonest : widths.Max(),
            linesAbove = widths.TakeWhile(width => width is > 0 and <= MostCounts && width != dataWidth).Count();
        if (linesAbove > 0)
            throw sample.Ambiguous(
                $"could start with counts, such as of frames: {Sample.Quote(lines[0])} is unlike the lines below"
            );
        if (widths is [> 1, 1])
            throw sample.Ambiguous(
                $"could end with a count, such as of frames: {Sample.Quote(lines[1])} stands alone below a list"
            );
    }

    // Items with the same punctuation in every gap. A space before it but not after, as in "1 -1", makes it a sign.
    [GeneratedRegex(
        """
        ^\W*? (?>\w+) (\s*(?=[^\w\s]+\s)|) (?<mark>(?>[^\w\s,;"'\#()\[\]{}]+)) \s* (?>\w+)
        (?<more> (\s*(?=[^\w\s]+\s)|) \k<mark> \s* (?>\w+) )* \W* (\#.*)? $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Punctuated();

    // The line ends in a comma, or leaves a bracket open.
    [GeneratedRegex(@"\w'?,\s*$|^\s*[[({][^\])}]*$")]
    private static partial Regex Unfinished();

    // Every item ends in R or W, as in "1R 2W".
    [GeneratedRegex(@"^\W*(?>\w+[rw]\b\W*)+$", RegexOptions.IgnoreCase)]
    private static partial Regex AllHaveOps();
}
