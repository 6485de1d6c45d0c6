using System.Text;
using System.Text.Unicode;

namespace VmSimRepl.Files;

/// <summary>A text file as a user's editor saved it, with what is needed to save it the same way again.</summary>
internal sealed record TextFile(string Text, Encoding Encoding, bool HasMark)
{
    public static Encoding PlainUtf8 { get; } = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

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
    /// The encoding of bytes that nothing marks: UTF-8 if they can be that, else what older Windows editors save.
    /// </summary>
    public static Encoding Unmarked(ReadOnlySpan<byte> bytes) => Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252();

    /// <summary>Other text in this file's encoding; null if the encoding lacks one of its characters.</summary>
    public byte[]? Encode(string text)
    {
        byte[] bytes = Encoding.GetBytes(text);
        return Encoding.GetString(bytes) == text ? [.. HasMark ? Encoding.Preamble : [], .. bytes] : null;
    }

    private static TextFile Decode(ReadOnlySpan<byte> bytes, string path, string kind)
    {
        var (encoding, markLength) = Sniff(bytes);
        encoding ??= Unmarked(bytes);
        string text = encoding.GetString(bytes[markLength..]);
        return text.Contains('\0')
            ? throw new InputException(
                $"{path} is not a {kind}: it holds binary data. Save it as plain text, in UTF-8."
            )
            : new TextFile(text, encoding, markLength > 0);
    }

    private static Encoding Windows1252() => CodePagesEncodingProvider.Instance.GetEncoding(1252) ?? Encoding.Latin1;
}
