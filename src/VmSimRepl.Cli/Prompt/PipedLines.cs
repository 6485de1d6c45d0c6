using System.Collections.Concurrent;
using System.Text;

namespace VmSimRepl.Cli;

/// <summary>
/// Standard input as lines that can be looked at before they are taken. The loop and the user's code share them.
/// </summary>
internal sealed class PipedLines : LineReader
{
    private readonly BlockingCollection<string> _arriving = new(boundedCapacity: 256);
    private readonly List<string> _seen = [];
    private volatile Exception? _failure;

    public PipedLines(Stream input) => new Thread(() => Pump(input)) { IsBackground = true }.Start();

    /// <summary>Lines that have all arrived.</summary>
    public PipedLines(IEnumerable<string> lines)
    {
        _seen.AddRange(lines);
        _arriving.CompleteAdding();
    }

    /// <returns>Null if that line does not come in time.</returns>
    public string? Peek(int ahead, TimeSpan patience)
    {
        while (_seen.Count <= ahead && _arriving.TryTake(out string? line, patience))
            _seen.Add(line);
        return _seen.ElementAtOrDefault(ahead);
    }

    protected override string? NextLine()
    {
        if (Peek(0, Timeout.InfiniteTimeSpan) is not { } line)
            return _failure is { } failure
                ? throw new InputException($"Cannot read standard input: {failure.Message}")
                : null;
        _seen.RemoveAt(0);
        return line;
    }

    private static string? ReadBounded(StreamReader reader, ref bool afterReturn)
    {
        var line = new StringBuilder();
        for (int c; (c = reader.Read()) >= 0;)
        {
            bool secondHalf = afterReturn && c == '\n';
            afterReturn = c == '\r';
            if (secondHalf)
                continue;
            if (c is '\r' or '\n')
                return line.ToString();
            if (line.Append((char)c).Length > SourceFile.MaxBytes)
                throw new IOException($"a line is longer than {Spell.Size(SourceFile.MaxBytes)}, the limit.");
        }
        return line.Length > 0 ? line.ToString() : null;
    }

    // Latin-1 passes bytes through unchanged. So, unless a byte-order mark overrules it, each line is decoded as a file would be.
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
