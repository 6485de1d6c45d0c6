namespace VmSimRepl.Traces;

/// <summary>Page numbers, any number of them on a line. Each is a read.</summary>
internal sealed class PagesFormat() : TraceFormat("pages", "7, 0, 1, 2")
{
    public override bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into)
    {
        var cursor = new LineCursor(line);
        int before = into.Count;
        for (cursor.SkipGap(); !cursor.AtEnd;)
        {
            if (!cursor.TakeNumber(out ulong page) || !cursor.EndField())
            {
                into.Count = before;
                return false;
            }
            into.AddPage(page, writes: false);
        }
        return into.Count > before;
    }
}
