namespace VmSimRepl.Traces;

/// <summary>
/// The first few references of a trace in words, so that the user can see whether it was read as meant.
/// </summary>
internal static class Preview
{
    public const int MostPages = 5;
    private const int MostLongItems = 3;

    /// <summary>For example "pages 7, 0 (write), 1", or "addresses 0x1234 (page 0x1), ...".</summary>
    public static string Of(TraceFormat format, IEnumerable<byte[]> lines, long pageSize)
    {
        // With pages of one byte, a reference's page is its address.
        var names = new TraceInfo { HasLetters = format.Numerals == Numerals.Letters };
        var batch = new ReferenceBatch(names) { PageSize = 1 };
        foreach (byte[] line in lines.TakeWhile(_ => batch.Count <= MostPages))
            format.TryParse(line, batch);

        bool isHex = format.Numerals is Numerals.Hex or Numerals.Prefixed;
        return Of(batch.Items.Span, names, isHex, format.HoldsAddresses ? (ulong)pageSize : null);
    }

    /// <param name="pageSize">Null if the references hold pages; otherwise they hold addresses.</param>
    public static string Of(ReadOnlySpan<Reference> start, TraceInfo names, bool isHex = false, ulong? pageSize = null)
    {
        string Number(ulong number) => isHex ? $"0x{number:x}" : names.Spelled(number);
        string Item(Reference reference)
        {
            var (process, number) = names.Unpack(reference.Page);
            string?[] details =
            [
                pageSize is { } size ? $"page {Number(number / size)}" : null,
                process is null ? null : $"process {process}",
                reference.Writes ? "write" : null,
            ];
            return Number(number) + (string.Join(", ", details.OfType<string>()) is [_, ..] text ? $" ({text})" : "");
        }

        int most = pageSize is null && names.Unpack(start[0].Page).Process is null ? MostPages : MostLongItems;
        IEnumerable<string> items = start[..Math.Min(most, start.Length)].ToArray().Select(Item);
        return $"{(pageSize is null ? "pages" : "addresses")} {string.Join(", ", items)}"
            + (start.Length > most ? ", ..." : "");
    }
}
