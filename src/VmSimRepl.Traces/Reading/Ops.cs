using System.Text;

namespace VmSimRepl.Traces;

internal enum Op
{
    Unknown,
    Read,
    Write,

    /// <summary>A line that is no reference, such as Dinero's order to flush a cache.</summary>
    None,
}

/// <summary>The words that an op column may hold.</summary>
internal sealed class Ops
{
    private const string Reads = "r l rd read load";
    private const string Writes = "w s wr write store";

    private readonly (string Word, Op Op)[] _words;
    private readonly Op[] _symbols = new Op[256];

    private Ops(string reads, string writes, string neither = "")
    {
        IEnumerable<(string, Op)> Each(string words, Op op) =>
            words.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => (word, op));
        _words = [.. Each(reads, Op.Read), .. Each(writes, Op.Write), .. Each(neither, Op.None)];
        foreach (var (word, op) in _words.Where(each => each.Word.Length == 1))
            _symbols[word[0]] = _symbols[char.ToUpperInvariant(word[0])] = op;
    }

    /// <summary>Those that show a column to be the op.</summary>
    public static Ops Plain { get; } = new(Reads, Writes);

    /// <summary>For a column that a header or the user has called the op.</summary>
    public static Ops Any { get; } = new(Reads + " 0 i fetch false no", Writes + " 1 m modify true yes");

    public static Ops Dinero { get; } = new("0 2 3", "1", neither: "4 5");

    public Op Of(ReadOnlySpan<byte> cell)
    {
        if (cell.Length == 1)
            return _symbols[cell[0]];
        foreach (var (word, op) in _words)
        {
            if (Ascii.EqualsIgnoreCase(cell, word))
                return op;
        }
        return Op.Unknown;
    }
}
