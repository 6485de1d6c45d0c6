using System.Buffers;
using System.Text.Unicode;

namespace VmSimRepl.Files;

/// <summary>A file's text, with its encoding and byte-order mark, so that it can be saved the same way again.</summary>
internal sealed record TextFile(string Text, Encoding Encoding, bool HasMark)
{
    public static Encoding PlainUtf8 { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    /// <summary>
    /// The number of the first line with a byte that is not UTF-8, in a file that otherwise is UTF-8.
    /// </summary>
    public int? StrayLine { get; init; }

    /// <summary>The line ending of the first line; LF if there is none.</summary>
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

    /// <summary>Tells the encoding from a byte-order mark or, for UTF-16 without a mark, from its zero bytes.</summary>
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
    /// Decodes text that has no byte-order mark. It is read as UTF-8, unless most of its non-ASCII characters are not
    /// valid UTF-8. Then it is read as Windows-1252, which older Windows editors save.
    /// </summary>
    public static TextFile Unmarked(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
            return new(Encoding.UTF8.GetString(bytes), Encoding.UTF8, HasMark: false);
        TextFile mixed = DecodeMixed(bytes, out bool isMostlyUtf8);
        return isMostlyUtf8 ? mixed : new(Windows1252().GetString(bytes), Windows1252(), HasMark: false);
    }

    /// <summary>Encodes new text as this file was encoded; null if the encoding lacks one of its characters.</summary>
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
            : encoding is UTF8Encoding && !Utf8.IsValid(bytes) ? DecodeMixed(bytes, out _) with { HasMark = true }
            : new(encoding.GetString(bytes), encoding, markLength > 0);
        return file.Text.Contains('\0')
            ? throw new InputException(
                $"{path} is not a {kind}: it holds binary data. Save it as plain text, in UTF-8."
            )
            : file;
    }

    // Decodes UTF-8, and reads each byte that is not valid UTF-8 as Windows-1252.
    private static TextFile DecodeMixed(ReadOnlySpan<byte> bytes, out bool isMostlyUtf8)
    {
        Encoding windows = Windows1252();
        char[] text = new char[bytes.Length];
        (int length, int valid, int invalid) = (0, 0, 0);
        int? strayLine = null;
        while (!bytes.IsEmpty)
        {
            if (Rune.DecodeFromUtf8(bytes, out Rune rune, out int used) == OperationStatus.Done)
            {
                length += rune.EncodeToUtf16(text.AsSpan(length));
                valid += rune.IsAscii ? 0 : 1;
            }
            else
            {
                strayLine ??= 1 + new string(text, 0, length).ReplaceLineEndings("\n").AsSpan().Count('\n');
                length += windows.GetChars(bytes[..used], text.AsSpan(length));
                invalid++;
            }
            bytes = bytes[used..];
        }
        isMostlyUtf8 = valid >= invalid;
        return new(new string(text, 0, length), Encoding.UTF8, HasMark: false) { StrayLine = strayLine };
    }

    private static Encoding Windows1252() => CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
}
