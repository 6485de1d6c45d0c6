using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace VmSimRepl.Files;

/// <summary>A text file as a user's editor saved it, with what is needed to save it the same way again.</summary>
internal sealed record TextFile(string Text, Encoding Encoding, bool HasMark)
{
    public static Encoding PlainUtf8 { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    /// <summary>In a file that is otherwise UTF-8, the first line with a byte that is not, counted from 1.</summary>
    public int? StrayLine { get; init; }

    /// <summary>The ending of its first line, or LF.</summary>
    public string Newline =>
        Text.AsSpan(Math.Max(0, Text.AsSpan().IndexOfAny('\r', '\n'))) switch
        {
            ['\r', '\n', ..] => "\r\n",
            ['\r', ..] => "\r",
            _ => "\n",
        };

    /// <summary>Reads UTF-8, UTF-16, UTF-32 or Windows-1252.</summary>
    /// <param name="path">A file, or something like a pipe that has no length.</param>
    /// <param name="kind">What the file should be, for messages: "script".</param>
    /// <param name="maxBytes">The size beyond which it is refused unread.</param>
    public static TextFile Read(string path, string kind, int maxBytes)
    {
        var bytes = new MemoryStream();
        try
        {
            using FileStream file = UserFiles.OpenRead(path, kind);
            byte[] buffer = new byte[1 << 16];
            bool TooLarge() => (file.CanSeek && file.Length > maxBytes) || bytes.Length > maxBytes;
            while (!TooLarge() && file.Read(buffer) is > 0 and int count)
                bytes.Write(buffer, 0, count);
            if (TooLarge())
                throw new InputException(
                    $"{path} is larger than {Spell.Size(maxBytes)}, the limit for a {kind}. Split it up."
                );
        }
        catch (IOException e)
        {
            throw UserFiles.Refusal("read", path, e);
        }
        return Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), path, kind);
    }

    /// <summary>
    /// The encoding that a byte-order mark names or, without one, that the zero bytes of UTF-16 betray.
    /// </summary>
    public static (Encoding? Encoding, int MarkLength) Sniff(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xef, 0xbb, 0xbf, ..] => (Encoding.UTF8, 3),
            [0xff, 0xfe, 0, 0, ..] => (Encoding.UTF32, 4),
            [0, 0, 0xfe, 0xff, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: true), 4),
            [0xff, 0xfe, ..] => (Encoding.Unicode, 2),
            [0xfe, 0xff, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => (null, 0),
        };

    /// <summary>
    /// Decodes bytes that nothing marks. They are UTF-8, unless most of what is beyond ASCII cannot be that. Then they
    /// are what older Windows editors save, as is each stray byte in UTF-8.
    /// </summary>
    public static TextFile Unmarked(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return new(Encoding.UTF8.GetString(bytes), Encoding.UTF8, HasMark: false);
        TextFile mended = Mended(bytes, out int soundLessStray);
        return soundLessStray >= 0 ? mended : new(Windows1252().GetString(bytes), Windows1252(), HasMark: false);
    }

    /// <summary>Other text in this file's encoding; null if the encoding lacks one of its characters.</summary>
    public byte[]? Encode(string text)
    {
        byte[] bytes = Encoding.GetBytes(text);
        return Encoding.GetString(bytes) == text ? [.. HasMark ? Encoding.Preamble : [], .. bytes] : null;
    }

    private static TextFile Decode(ReadOnlySpan<byte> bytes, string path, string kind)
    {
        var (encoding, markLength) = Sniff(bytes);
        bytes = bytes[markLength..];
        TextFile file =
            encoding is null ? Unmarked(bytes)
            : encoding is UTF8Encoding && !Utf8.IsValid(bytes) ? Mended(bytes, out _) with { HasMark = true }
            : new(encoding.GetString(bytes), encoding, markLength > 0);
        return file.Text.Contains('\0')
            ? throw new InputException(
                $"{path} is not a {kind}: it holds binary data. Save it as plain text, in UTF-8."
            )
            : file;
    }

    private static TextFile Mended(ReadOnlySpan<byte> bytes, out int soundLessStray)
    {
        Encoding old = Windows1252();
        char[] text = new char[bytes.Length];
        int length = 0;
        int? strayLine = null;
        for (soundLessStray = 0; Rune.DecodeFromUtf8(bytes, out Rune rune, out int used) is var status && used > 0;)
        {
            if (status == OperationStatus.Done)
            {
                length += rune.EncodeToUtf16(text.AsSpan(length));
                soundLessStray += rune.IsAscii ? 0 : 1;
            }
            else
            {
                strayLine ??= 1 + new string(text, 0, length).ReplaceLineEndings("\n").AsSpan().Count('\n');
                length += old.GetChars(bytes[..used], text.AsSpan(length));
                soundLessStray--;
            }
            bytes = bytes[used..];
        }
        return new(new string(text, 0, length), Encoding.UTF8, HasMark: false) { StrayLine = strayLine };
    }

    private static Encoding Windows1252() => CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
}
