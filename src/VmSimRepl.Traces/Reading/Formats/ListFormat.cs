namespace VmSimRepl.Traces;

/// <summary>A reference string as books print it: "7, 0, 1.", "[A B C]" or "1R 2W", on any number of lines.</summary>
internal sealed record ListFormat(string Name, string Example) : TraceFormat(Name, Example)
{
    public bool OfAddresses { get; init; }

    public override bool HoldsAddresses => OfAddresses;

    public override string Layout => $"a list of {NumeralsName} {(OfAddresses ? "addresses" : "pages")}";

    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        // Brackets go only around the whole, so that a list of pairs is not taken for one twice as long.
        if (line.IndexOf((byte)'#') is >= 0 and int comment)
            line = line[..comment];
        line = LineCursor.Trim(line);
        line = line is [.. var sentence, (byte)'.'] ? LineCursor.Trim(sentence) : line;
        bool opens = line is [(byte)'[' or (byte)'(' or (byte)'{', ..],
            closes = line is [.., (byte)']' or (byte)')' or (byte)'}'];
        line = line[(opens ? 1 : 0)..^(closes ? 1 : 0)];

        int before = into.Count;
        for (var cursor = new LineCursor(line); cursor.TakeField() is [_, ..] field;)
        {
            ReadOnlySpan<byte> item = field.Trim((byte)'\'');
            int suffix = item.Length > 1 ? item[^1] | 0x20 : 0;
            if (!LineCursor.TryNumber(suffix is 'r' or 'w' ? item[..^1] : item, Numerals, out ulong number))
            {
                into.Count = before;
                return false;
            }
            into.Add(OfAddresses ? into.PageOf(number) : number, writes: suffix == 'w');
        }
        return into.Count > before || opens || closes;
    }
}
