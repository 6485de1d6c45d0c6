using System.Numerics;
using System.Text;

namespace VmSimRepl.Traces;

/// <summary>
/// Turns a stored trace into batches of references, and decides what becomes of a line that is not one.
/// </summary>
internal sealed class TraceReader(string name, TraceFormat? format, bool hasPageSize)
{
    private const int MostTitleLines = 100;
    private const int QuotedBytes = 60;

    private TraceFormat? _format = format;
    private long _lineNumber;
    private bool _hasData;
    private long _skipped;
    private (long Number, string Text) _firstSkipped;

    public static IEnumerable<ReadOnlyMemory<Reference>> Read(
        Func<Stream> open,
        string name,
        long? pageSize,
        TraceFormat? format,
        Action<string>? warn
    )
    {
        using Stream stored = open();
        var reader = new TraceReader(name, format, pageSize is not null);
        var chunks = new LineChunks(reader.Guarded(() => TraceStream.AsText(stored, name)));
        int pageShift = BitOperations.Log2((ulong)(pageSize ?? AddressBits.PageSize));

        // Two batches take turns, so that one can be replayed while the other fills.
        ReferenceBatch filling = new(pageShift),
            other = new(pageShift);
        while (reader.Guarded(() => reader.Fill(filling, chunks)))
        {
            yield return filling.Items;
            (filling, other) = (other, filling);
        }
        reader.Finish(warn);
    }

    private static string Quote(ReadOnlySpan<byte> line) =>
        string.Concat(
            Encoding
                .UTF8.GetString(line[..Math.Min(line.Length, QuotedBytes)])
                .Select(c => char.IsControl(c) && c != '\t' ? '?' : c)
        ) + (line.Length > QuotedBytes ? "..." : "");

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

        batch.Count = 0;
        _format ??= FormatDetector.Detect(chunk.Span, name, hasPageSize);
        ParseLines(chunk.Span, batch);
        _hasData |= batch.Count > 0;
        return !chunk.IsEmpty;
    }

    private void ParseLines(ReadOnlySpan<byte> chunk, ReferenceBatch batch)
    {
        while (true)
        {
            _lineNumber += _format?.TakeUsualLines(ref chunk, batch) ?? 0;
            if (chunk.IsEmpty)
                return;

            ReadOnlySpan<byte> line = LineChunks.TakeLine(ref chunk);
            _lineNumber++;
            if (_format is null || !_format.TryParse(line, batch))
                Skip(line, aboveData: !_hasData && batch.Count == 0);
        }
    }

    private void Skip(ReadOnlySpan<byte> line, bool aboveData)
    {
        if (LineCursor.IsBlankOrComment(line) || (_format is LackeyFormat && LackeyFormat.IsValgrindsOwn(line)))
            return;
        if (_skipped++ == 0)
            _firstSkipped = (_lineNumber, Quote(line));

        // A valgrind log holds the traced program's own output too.
        if (_format is LackeyFormat)
            return;
        if (_format is null || (aboveData && _skipped > MostTitleLines))
            throw BadLine(_firstSkipped);
        if (!aboveData || FormatDetector.ResemblesData(line, _format))
            throw BadLine((_lineNumber, Quote(line)));
    }

    private void Finish(Action<string>? warn)
    {
        if (!_hasData && _skipped > 0)
            throw BadLine(_firstSkipped);
        if (!_hasData)
        {
            throw new InputException(
                $"{name}, line {_lineNumber + 1}: the trace ends without a single reference."
                    + (_format is LackeyFormat ? " Run valgrind with --tool=lackey --trace-mem=yes." : "")
            );
        }
        if (_format is LackeyFormat && _skipped > 0)
            warn?.Invoke(
                $"{name}: skipped {Spell.Count(_skipped, "line")} that valgrind did not write, from line {_firstSkipped.Number}: '{_firstSkipped.Text}'"
            );
    }

    private InputException BadLine((long Number, string Text) line) =>
        new(
            $"{name}, line {line.Number}: '{line.Text}' "
                + (
                    _format is null
                        ? $"is in no trace format that vmsim knows:\n{string.Join('\n', TraceFormat.All.Select(known => $"  {known.Name,-10} {known.Example}"))}"
                        : $"is not a line of the {_format.Name} format, such as '{_format.Example}'. "
                            + "Mend the line, or name another format with --input."
                )
        );
}
