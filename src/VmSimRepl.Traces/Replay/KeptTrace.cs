namespace VmSimRepl.Traces;

/// <summary>
/// A whole trace in memory, for opt. A reference takes 4 bytes, and the position of its next use 4 more.
/// </summary>
internal sealed class KeptTrace
{
    public const int NeverAgain = -1;

    private readonly List<NumberedReference[]> _batches = [];
    private int[]? _nextUses;
    private int _count;

    public IReadOnlyList<NumberedReference[]> Batches => _batches;

    public static InputException TooLong(string keeper) =>
        new(
            $"{keeper} keeps the whole trace in memory, and this one has more "
                + $"than {Spell.Grouped(TraceLimits.KeptReferences)} "
                + "references, the limit. Use a part of it; the other policies stream a file of any length."
        );

    public void Add(ReadOnlyMemory<NumberedReference> batch)
    {
        if (batch.Length > TraceLimits.KeptReferences - _count)
            throw TooLong("The policy opt");
        _count += batch.Length;
        _batches.Add(batch.ToArray());
    }

    /// <summary>
    /// For each reference, the position of the next one to the same page. Ask only when the trace is complete.
    /// </summary>
    public int[] NextUses(int pageCount) => _nextUses ??= FindNextUses(pageCount);

    private int[] FindNextUses(int pageCount)
    {
        int[] nextUses = new int[_count],
            upcoming = new int[pageCount];
        Array.Fill(upcoming, NeverAgain);
        int position = _count;
        foreach (NumberedReference[] batch in Enumerable.Reverse(_batches))
        {
            for (int i = batch.Length - 1; i >= 0; i--)
            {
                nextUses[--position] = upcoming[batch[i].Id];
                upcoming[batch[i].Id] = position;
            }
        }
        return nextUses;
    }
}
