namespace VmSimRepl.Traces;

internal enum Op
{
    Unknown,
    Read,
    Write,

    /// <summary>A valid line that touches no page, such as Dinero's order to flush a cache.</summary>
    NoReference,
}

internal sealed class Ops
{
    private const string Reads = "r l rd read load";
    private const string Writes = "w s wr write store";

    private readonly List<string> _words = [];
    private readonly List<Op> _meanings = [];
    private readonly Op[] _symbols = new Op[256];

    private Ops(string reads, string writes, string neither = "")
    {
        Learn(reads, Op.Read);
        Learn(writes, Op.Write);
        Learn(neither, Op.NoReference);
    }

    /// <summary>The words that clearly mean a read or a write, so that a column of them must be the op.</summary>
    public static Ops Plain { get; } = new(Reads, Writes);

    /// <summary>The wider set of words, for a column that a header or --columns has named as the op.</summary>
    public static Ops Any { get; } = new(Reads + " 0 i fetch false no", Writes + " 1 m modify true yes");

    public static Ops Dinero { get; } = new("0 2 3", "1", neither: "4 5");

    public bool Has(string? cell) => Of(Encoding.UTF8.GetBytes(cell ?? "")) != Op.Unknown;

    public Op Of(ReadOnlySpan<byte> cell)
    {
        if (cell.Length == 1)
            return _symbols[cell[0]];
        for (int i = 0; i < _words.Count; i++)
        {
            if (Ascii.EqualsIgnoreCase(cell, _words[i]))
                return _meanings[i];
        }
        return Op.Unknown;
    }

    private void Learn(string words, Op op)
    {
        foreach (string word in words.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            _words.Add(word);
            _meanings.Add(op);
            if (word is [var symbol])
                _symbols[symbol] = _symbols[char.ToUpperInvariant(symbol)] = op;
        }
    }
}
