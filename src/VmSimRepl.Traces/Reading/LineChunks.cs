namespace VmSimRepl.Traces;

/// <summary>Reads text in large chunks of whole lines, which may end in LF, CRLF or CR.</summary>
internal sealed class LineChunks(Stream text)
{
    private byte[] _buffer = new byte[1 << 19];
    private int _filled;
    private int _handedOut;

    /// <summary>Takes the first line off a chunk, and returns it without its ending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> TakeLine(scoped ref ReadOnlySpan<byte> chunk)
    {
        int end = chunk.IndexOfAny((byte)'\n', (byte)'\r');
        ReadOnlySpan<byte> line = end < 0 ? chunk : chunk[..end];
        chunk = end < 0 ? [] : chunk[(end + (chunk[end..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1))..];
        return line;
    }

    /// <summary>
    /// Reads the next chunk, which is valid until the next call, and is empty at the end of the text. Returns false if
    /// a line is too long.
    /// </summary>
    public bool TryNext(out ReadOnlyMemory<byte> chunk)
    {
        _buffer.AsSpan(_handedOut.._filled).CopyTo(_buffer);
        _filled -= _handedOut;
        while (true)
        {
            _filled += text.ReadAtLeast(_buffer.AsSpan(_filled), _buffer.Length - _filled, throwOnEndOfStream: false);

            // A CR at the very end of the buffer is held back, since an LF may follow it.
            bool atEnd = _filled < _buffer.Length;
            ReadOnlySpan<byte> full = _buffer.AsSpan(0, _buffer[^1] == '\r' ? _buffer.Length - 1 : _buffer.Length);
            _handedOut = atEnd ? _filled : full.LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            chunk = _buffer.AsMemory(0, _handedOut);
            if (atEnd || _handedOut > 0)
                return true;
            if (_buffer.Length > TraceLimits.LineBytes)
                return false;
            Array.Resize(ref _buffer, Math.Min(2 * _buffer.Length, TraceLimits.LineBytes + 2));
        }
    }
}
