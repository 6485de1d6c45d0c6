using System.Runtime.CompilerServices;
using System.Text;

namespace VmSimRepl.Traces;

/// <summary>Takes the cells off one row, from the left.</summary>
/// <param name="line">The row.</param>
/// <param name="separator">The one byte between cells, which may then be empty or quoted; or 0 for any gap.</param>
internal ref struct Cells(ReadOnlySpan<byte> line, byte separator)
{
    private ReadOnlySpan<byte> _rest = line;

    /// <summary>Those that a table may have, and 0 last.</summary>
    public static byte[] Separators { get; } = [.. "\t,;|\0"u8];

    /// <summary>Whether nothing is left but gaps and a comment.</summary>
    public readonly bool AtEnd => SkipGaps(_rest) is [] or [(byte)'#', ..];

    public static string[] Of(ReadOnlySpan<byte> line, byte separator = 0)
    {
        List<string> texts = [];
        for (var cells = new Cells(line, separator); !cells.AtEnd;)
            texts.Add(Encoding.UTF8.GetString(cells.Take()));
        return [.. texts];
    }

    /// <summary>The next cell, with no gaps around it; empty at the end.</summary>
    public ReadOnlySpan<byte> Take()
    {
        ReadOnlySpan<byte> rest = separator == 0 ? SkipGaps(_rest) : _rest;
        int end = 0;
        if (separator == 0)
        {
            while (end < rest.Length && !IsGap(rest[end]) && rest[end] != '#')
                end++;
            _rest = rest[end..];
            return rest[..end];
        }

        for (bool quoted = false; end < rest.Length && (quoted || rest[end] != separator); end++)
            quoted ^= rest[end] == '"';
        _rest = rest[Math.Min(end + 1, rest.Length)..];
        if (rest[..end].IndexOf(" #"u8) is >= 0 and int comment)
            end = comment;
        while (end > 0 && IsGap(rest[end - 1]))
            end--;
        return SkipGaps(rest[..end]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsGap(byte symbol) => LineCursor.IsGap(symbol) || symbol is (byte)':' or (byte)'|';

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<byte> SkipGaps(ReadOnlySpan<byte> text)
    {
        while (!text.IsEmpty && IsGap(text[0]))
            text = text[1..];
        return text;
    }
}
