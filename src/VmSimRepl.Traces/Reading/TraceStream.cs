using System.IO.Compression;

namespace VmSimRepl.Traces;

/// <summary>
/// A stream whose first bytes can be looked at before they are read, to recognise gzip or UTF-16 even in a pipe.
/// </summary>
internal sealed class TraceStream : Stream
{
    private readonly Stream _rest;
    private ReadOnlyMemory<byte> _start;

    private TraceStream(Stream stream)
    {
        byte[] start = new byte[6];
        _start = start.AsMemory(0, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false));
        _rest = stream;
    }

    private ReadOnlySpan<byte> Start => _start.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    /// <summary>The trace as UTF-8 or ASCII text, however it was stored.</summary>
    public static Stream AsText(Stream stored, string name)
    {
        var stream = new TraceStream(stored);
        if (stream.Start is [0x1f, 0x8b, ..])
            stream = new TraceStream(new GZipStream(stream, CompressionMode.Decompress));
        if (Unpacker(stream.Start) is { } unpacker)
            throw new InputException(
                $"{name} is compressed, and not with gzip. Try: {unpacker} FILE | vmsim trace - ..."
            );

        var (encoding, markLength) = TextFile.Sniff(stream.Start);
        stream.ReadExactly(new byte[markLength]);
        return encoding is null or UTF8Encoding
            ? stream
            : Encoding.CreateTranscodingStream(stream, encoding, TextFile.PlainUtf8);
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (_start.IsEmpty)
            return _rest.Read(buffer);
        int count = Math.Min(buffer.Length, _start.Length);
        Start[..count].CopyTo(buffer);
        _start = _start[count..];
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private static string? Unpacker(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xfd, 0x37, 0x7a, ..] => "xzcat",
            [0x42, 0x5a, 0x68, _, 0x31, 0x41] => "bzcat",
            [0x28, 0xb5, 0x2f, 0xfd, ..] => "zstdcat",
            [0x50, 0x4b, 3, 4, ..] => "unzip -p",
            _ => null,
        };
}
