using System.Text.RegularExpressions;

namespace VmSimRepl.Traces;

/// <summary>
/// Settles a trace's format from the user's word and its first lines, and refuses to guess between two readings.
/// </summary>
internal sealed partial class FormatDetector(Sample sample, string name, TraceInput input)
{
    // A line with more numbers than this is part of a list, however many lines are like it.
    private const int MostColumns = 8;
    private const int MostCounts = 3;

    private static readonly ListFormat Numbers = TraceFormat.Pages with { Numerals = Numerals.Decimal };
    private static readonly ListFormat Letters = TraceFormat.Pages with { Numerals = Numerals.Letters };

    private readonly BaseDetector _bases = new(sample, name, input);

    private Numerals? Base => (Numerals?)input.Base;

    /// <summary>Of those that equally many lines suggest, the earliest wins.</summary>
    private TraceFormat[] Candidates =>
        [
            TraceFormat.Rw,
            TraceFormat.Ls,
            TraceFormat.Pin,
            TraceFormat.Lackey,
            TraceFormat.Dinero,
            TraceFormat.Addresses,
            Numbers with
            {
                Numerals = Base ?? Numerals.Decimal,
            },
            Letters,
        ];

    /// <returns>Null if no line of the sample is in any format.</returns>
    public TraceFormat? Detect()
    {
        if (input.Columns is { } list)
            return OfColumns(ColumnNames.Parse(list));
        if (input.Format is { } given)
            return OfName(TraceFormat.Named(given));
        if (sample.IsValgrindLog)
            return TraceFormat.Lackey;
        if (Header.Find(sample.WithComments, name, input.PageSize is not null) is { } headed && !IsDineros(headed))
            return Doubted(_bases.Settle(headed));

        TraceFormat? best = null;
        List<byte[]> lines = [];
        foreach (TraceFormat format in Candidates)
        {
            List<byte[]> suggesting = sample.Fitting(format).FindAll(line => Suggests(line, format));
            if (suggesting.Count > lines.Count)
                (best, lines) = (format, suggesting);
        }
        return best switch
        {
            ListFormat listed => OfList(listed, lines),
            RowFormat { Columns.Length: 1 } lone => OfLoneNumbers(lone),
            RowFormat rows when rows == TraceFormat.Dinero => OfLabels(rows, lines),
            RowFormat rows => Doubted(_bases.Settle(rows, isUnnamed: true)),
            _ => best,
        };
    }

    private static bool Suggests(byte[] line, TraceFormat format) =>
        format.Name switch
        {
            // A size after a comma is valgrind's habit, and in "R 7 0x1000" the address is the last.
            "ls" => !NotLs().IsMatch(Sample.Text(line)),
            "pinatrace" => StartsWithPc().IsMatch(Sample.Text(line)),
            "dinero" => Cells.Of(line) is [_, var address, ..]
                && (address.Length >= 4 || address.Any(char.IsAsciiLetter)),
            "addresses" => Cells.Of(line)[0] is var word && (word.Length >= 7 || word.Any(char.IsAsciiDigit)),
            _ => true,
        };

    private bool IsDineros(RowFormat headed) =>
        headed.Columns is [Column.Op, Column.Address, ..]
        && sample.Fitting(TraceFormat.Dinero).Count > sample.Fitting(headed).Count;

    private RowFormat OfColumns(Column[] columns)
    {
        var format = new RowFormat("--columns", ColumnNames.Spelled(columns), columns) { Ops = Ops.Any };
        return _bases.Settle(
            Cells
                .Separators.Reverse()
                .Select(separator => format with { Separator = separator })
                .MaxBy(each => sample.Fitting(each).Count)
                ?? format
        );
    }

    private TraceFormat OfName(TraceFormat format) =>
        format switch
        {
            ListFormat => _bases.Settle(sample.IsMostly(Letters) && Base is null ? Letters : Numbers),
            RowFormat { Columns.Length: 1 } lone => sample.Fitting(Numbers).Count > sample.Fitting(lone).Count
                ? _bases.Settle(Numbers with { Name = lone.Name, OfAddresses = true })
                : _bases.Settle(lone),
            RowFormat => format with { Numerals = Base ?? Numerals.Hex },
            _ => format,
        };

    private RowFormat OfLoneNumbers(RowFormat lone)
    {
        List<string> numbers = sample.Numbers(lone);
        RowFormat format = _bases.Settle(lone);
        if (
            input.PageSize is null
            && (Base is not null || format.Numerals == Numerals.Decimal)
            && !numbers.Exists(Sample.HasPrefix)
        )
        {
            throw new InputException(
                $"{name} has one {(Base == Numerals.Hex ? "" : "decimal ")}number on each line, such as "
                    + $"{numbers[0]}, which could be an address or a page number. "
                    + "Say which with --input addresses (and --page-size, if it is not 4096) or --input pages."
            );
        }
        return Doubted(format);
    }

    // Dinero writes hex without 0x. Numbers that do not show that could be a process and its page.
    private RowFormat OfLabels(RowFormat dinero, List<byte[]> lines)
    {
        List<string> numbers = sample.Numbers(dinero);
        bool reads = lines.Exists(line => Cells.Of(line)[0] == "0");
        bool endsInOp = sample.IsMostly(TraceFormat.Rw with { Columns = [Column.Other, Column.Address, Column.Op] });
        return
            !endsInOp
            && numbers.Exists(number =>
                Sample.HasLetter(number) || Sample.IsPadded(number) || (reads && Sample.HasPrefix(number))
            )
            ? Doubted(dinero with { Numerals = Base ?? Numerals.Hex })
            : throw UnnamedColumns(lines[0]);
    }

    private ListFormat OfList(ListFormat list, List<byte[]> lines)
    {
        List<string> texts = lines.ConvertAll(Sample.Text);
        bool runsOn = texts.SkipLast(1).All(GoesOn().IsMatch) && !GoesOn().IsMatch(texts[^1]);
        if (!runsOn && !texts.TrueForAll(HasSuffixes().IsMatch))
            RefuseTableOrCounts(lines);
        return input.PageSize is null || list.Numerals == Numerals.Letters
            ? _bases.Settle(list)
            : _bases.Settle(list) with
            {
                OfAddresses = true,
                OtherReadings = "Say which with --input pages or --input addresses.",
            };
    }

    private void RefuseTableOrCounts(List<byte[]> lines)
    {
        List<int> counts = lines.ConvertAll(line => Cells.Of(line).Count(cell => cell.Any(char.IsAsciiLetterOrDigit)));
        var (width, alike) = counts.CountBy(count => count).MaxBy(each => each.Value);
        bool isUsual = alike > 1 && 2 * alike > lines.Count;
        if (isUsual && width is > 1 and <= MostColumns)
            throw UnnamedColumns(lines[counts.IndexOf(width)]);

        int ofData = isUsual && counts[0] != width ? width : counts.Max(),
            above = counts.TakeWhile(count => count is > 0 and <= MostCounts && count != ofData).Count();
        if (above > 0)
        {
            long skip = input.Skip + sample.WithComments.IndexOf(lines[above - 1]) + 1;
            throw new InputException(
                $"{name} could start with counts, such as of frames: {Sample.Quote(lines[0])} is unlike the "
                    + $"lines below. Pass over them with --skip {skip}, or read every number with --input pages."
            );
        }
        if (counts is [> 1, 1])
        {
            throw new InputException(
                $"{name} could end with a count, such as of frames: {Sample.Quote(lines[1])} stands alone below a "
                    + "list. Delete that line, or read every number with --input pages."
            );
        }
    }

    private InputException UnnamedColumns(byte[] line)
    {
        string rest = string.Concat(Enumerable.Repeat(",-", Math.Clamp(Cells.Of(line).Length - 2, 0, MostColumns)));
        return new(
            $"{name} could be read in several ways: it has columns with no names, as in {Sample.Quote(line)}. "
                + $"Name them, as in --columns address,op{rest} or --columns pid,page{rest}. "
                + "For one list of pages use --input pages, and for Dinero's lines --input dinero."
        );
    }

    private RowFormat Doubted(RowFormat rows) =>
        rows.HoldsAddresses && !sample.Numbers(rows).Exists(Sample.IsPadded)
            ? rows with
            {
                OtherReadings = rows.Choices,
            }
            : rows;

    [GeneratedRegex(@"^ *. .*,|^\s*\w+\W+[0-9a-f]+\W+0x", RegexOptions.IgnoreCase)]
    private static partial Regex NotLs();

    [GeneratedRegex(@"^\s*(0x[0-9a-f]+|[0-9a-f]{8,}):", RegexOptions.IgnoreCase)]
    private static partial Regex StartsWithPc();

    // A comma at the end, or a bracket that is still open.
    [GeneratedRegex(@"\w'?,\s*$|^\s*[[({][^\])}]*$")]
    private static partial Regex GoesOn();

    [GeneratedRegex(@"^\W*(?>\w+[rw]\b\W*)+$", RegexOptions.IgnoreCase)]
    private static partial Regex HasSuffixes();
}
