using System.Collections.Concurrent;

namespace VmSimRepl.Cli;

/// <summary>
/// Standard input as lines, with look-ahead. The prompt and a script's Console.ReadLine share one instance.
/// </summary>
internal sealed class PipedLines : LineReader
{
    private readonly BlockingCollection<string> _arriving = new(boundedCapacity: 256);
    private readonly List<string> _peeked = [];
    private volatile Exception? _failure;

    public PipedLines(Stream input) => new Thread(() => Pump(input)) { IsBackground = true }.Start();

    public PipedLines(IEnumerable<string> lines)
    {
        _peeked.AddRange(lines);
        _arriving.CompleteAdding();
    }

    /// <returns>
    /// The line after the next <paramref name="ahead"/> lines, or null if it does not arrive in time.
    /// </returns>
    public string? Peek(int ahead, TimeSpan timeout)
    {
        while (_peeked.Count <= ahead && _arriving.TryTake(out string? line, timeout))
            _peeked.Add(line);
        return _peeked.ElementAtOrDefault(ahead);
    }

    protected override string? NextLine()
    {
        if (Peek(0, Timeout.InfiniteTimeSpan) is not { } line)
            return _failure is { } failure
                ? throw new InputException($"Cannot read standard input: {failure.Message}")
                : null;
        _peeked.RemoveAt(0);
        return line;
    }

    private static string? ReadBounded(StreamReader reader, ref bool afterReturn)
    {
        var line = new StringBuilder();
        for (int c; (c = reader.Read()) >= 0;)
        {
            bool endsCrLf = afterReturn && c == '\n';
            afterReturn = c == '\r';
            if (endsCrLf)
                continue;
            if (c is '\r' or '\n')
                return line.ToString();
            if (line.Append((char)c).Length > SourceFile.MaxBytes)
                throw new IOException($"a line is longer than {Spell.Size(SourceFile.MaxBytes)}, the limit.");
        }
        return line.Length > 0 ? line.ToString() : null;
    }

    // Reading as Latin-1 keeps the raw bytes, so each line can then be decoded as a file would be. A byte-order mark
    // overrides Latin-1.
    private void Pump(Stream input)
    {
        try
        {
            using var reader = new StreamReader(input, Encoding.Latin1, detectEncodingFromByteOrderMarks: true);
            bool afterReturn = false;
            while (ReadBounded(reader, ref afterReturn) is { } line)
            {
                byte[]? bytes = reader.CurrentEncoding == Encoding.Latin1 ? Encoding.Latin1.GetBytes(line) : null;
                _arriving.Add(bytes is null ? line : TextFile.Unmarked(bytes).Text);
            }
        }
        catch (Exception e) when (UserFiles.IsFileError(e))
        {
            _failure = e;
        }
        _arriving.CompleteAdding();
    }
}
