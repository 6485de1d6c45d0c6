namespace VmSimRepl.Traces;

/// <summary>Turns a stored trace into batches of references, and skips or refuses the other lines.</summary>
internal sealed class TraceReader(string name, TraceInput input, TraceFormat? chosen, TraceInfo info)
{
    private const int SniffedBytes = 4096;

    private TraceFormat? _format;
    private long _pageSize = input.PageBytes;
    private long _pid = 1;
    private long _lineNumber;
    private long _references;
    private long _skipped;
    private (long Number, string Text) _firstSkipped;

    /// <summary>Starts the line with which --save-trace gives a page size other than 4096.</summary>
    public static ReadOnlySpan<byte> PageSizeComment => "# vmsim page size: "u8;

    /// <summary>
    /// Starts the line with which --save-trace says whose references follow. At first they are process 1's.
    /// </summary>
    public static ReadOnlySpan<byte> ProcessComment => "# vmsim process: "u8;

    public static IEnumerable<ReadOnlyMemory<Reference>> Read(
        Func<Stream> open,
        string name,
        TraceInput input,
        TraceFormat? chosen,
        TraceInfo info
    )
    {
        using Stream stored = open();
        var reader = new TraceReader(name, input, chosen, info);
        var chunks = new LineChunks(reader.Guarded(() => TraceStream.AsText(stored, name)));

        // Two batches take turns, so that one can be replayed while the other fills.
        ReferenceBatch filling = new(info),
            other = new(info);
        while (reader.Guarded(() => reader.Fill(filling, chunks)))
        {
            yield return filling.Items;
            (filling, other) = (other, filling);
        }
        reader.Finish(filling.LeftFirstPage || other.LeftFirstPage);
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is IOException or InvalidDataException)
        {
            string cause =
                e is InvalidDataException ? "its gzip data is damaged or cut short. Fetch it again." : e.Message;
            throw new InputException($"{name}, line {_lineNumber + 1}: cannot read on: {cause}");
        }
    }

    private bool Fill(ReferenceBatch batch, LineChunks chunks)
    {
        if (!chunks.TryNext(out ReadOnlyMemory<byte> chunk))
            throw new InputException(
                $"{name}, line {_lineNumber + 1}: the line is longer than "
                    + $"{Spell.Size(TraceLimits.LineBytes)}, the limit. Is this a trace?"
            );

        (batch.Count, batch.PageSize, batch.Pid) = (0, _pageSize, _pid);
        ReadOnlySpan<byte> lines = chunk.Span;
        for (; _lineNumber < input.Skip && !lines.IsEmpty; _lineNumber++)
            LineChunks.TakeLine(ref lines);
        if (_format is null && new Sample(lines, name, input) is { Lines.Count: > 0 } sample)
            _format = Detect(sample, lines[..Math.Min(lines.Length, SniffedBytes)]);
        ParseLines(lines, batch);
        _references += batch.Count;
        return !chunk.IsEmpty;
    }

    private TraceFormat? Detect(Sample sample, ReadOnlySpan<byte> start)
    {
        if (start.ContainsAnyInRange((byte)0, (byte)6) && !sample.IsValgrindLog)
            throw new InputException(
                $"{name} is a binary file, and a trace is text. Convert it with its course's tool."
            );
        if ((chosen?.WhenChosen(sample) ?? FormatDetector.Detect(sample)) is not { } format)
            return null;

        info.HasLetters = format.Numerals == Numerals.Letters;
        DescribeLayout(format);
        if (input.PageSize is not null && !format.HoldsAddresses)
            input.Warn?.Invoke($"{name} holds pages, not addresses, so --page-size does nothing.");
        return format;
    }

    private void DescribeLayout(TraceFormat format)
    {
        string size = _pageSize % 1024 == 0 ? Spell.Size(_pageSize) : $"{Spell.Plain(_pageSize)}-byte";
        info.Layout = format.Layout + (format.HoldsAddresses ? $", with {size} pages" : "");
    }

    private void TakeOurComment(ReadOnlySpan<byte> line, ReferenceBatch batch)
    {
        if (line.StartsWith(ProcessComment))
            batch.Pid = _pid = NumberAfter(ProcessComment, line);
        if (input.PageSize is not null || !line.StartsWith(PageSizeComment))
            return;
        batch.PageSize = _pageSize = NumberAfter(PageSizeComment, line);
        if (_format is not null)
            DescribeLayout(_format);
    }

    private long NumberAfter(ReadOnlySpan<byte> start, ReadOnlySpan<byte> line) =>
        long.TryParse(line[start.Length..], out long number) && number > 0
            ? number
            : throw new InputException($"{name}, line {_lineNumber}: {Sample.Quote(line)} does not end in a number.");

    private void ParseLines(ReadOnlySpan<byte> chunk, ReferenceBatch batch)
    {
        while (true)
        {
            _lineNumber += _format?.TakeUsualLines(ref chunk, batch) ?? 0;
            if (chunk.IsEmpty)
                return;

            ReadOnlySpan<byte> line = LineChunks.TakeLine(ref chunk);
            _lineNumber++;
            if (_format is not null && _format.TryParse(line, batch))
                continue;
            TakeOurComment(line, batch);
            Skip(line, aboveData: _references == 0 && batch.Count == 0);
        }
    }

    private void Skip(ReadOnlySpan<byte> line, bool aboveData)
    {
        if (Cells.IsBlankOrComment(line) || (_format is LackeyFormat && LackeyFormat.IsValgrindsOwn(line)))
            return;
        if (_skipped++ == 0)
            _firstSkipped = (_lineNumber, Sample.Quote(line));

        // A valgrind log holds the traced program's own output too.
        if (_format is LackeyFormat)
            return;
        if (_format is null || (aboveData && _skipped > Header.MostLines))
            throw BadLine(_firstSkipped);
        if (!aboveData || !Header.MayHold(line, _lineNumber - input.Skip, _format))
            throw BadLine((_lineNumber, Sample.Quote(line)));
    }

    private void Finish(bool leftFirstPage)
    {
        if (_references == 0 && _skipped > 0)
            throw BadLine(_firstSkipped);
        if (_references == 0)
        {
            throw new InputException(
                $"{name}, line {_lineNumber + 1}: the trace ends without a single reference."
                    + (_format is LackeyFormat ? " Run valgrind with --tool=lackey --trace-mem=yes." : "")
            );
        }
        if (_format is { AdviceIfPages: { } advice } && !leftFirstPage && _references > 1)
            throw new InputException($"{name} could be pages: as addresses, all fall in the first page. {advice}");
        if (_format is LackeyFormat && _skipped > 0)
            input.Warn?.Invoke(
                $"{name}: skipped {Spell.Count(_skipped, "line")} that valgrind did not write, "
                    + $"from line {_firstSkipped.Number}: {_firstSkipped.Text}"
            );
    }

    private InputException BadLine((long Number, string Text) line)
    {
        string problem =
            _format?.BadLineAdvice
            ?? "is in no trace format that vmsim knows:"
                + string.Concat(TraceFormat.Nameable.Select(known => $"\n  {known.Name,-10} {known.Example}"));
        return new($"{name}, line {line.Number}: {line.Text} {problem}")
        {
            Hint = _format is null
                ? "For other columns, name them, as in --columns pid,op,address."
                : $"The file is being read as {_format.Layout}. --columns, --base and --skip change that.",
        };
    }
}
