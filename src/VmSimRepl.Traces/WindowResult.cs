namespace VmSimRepl.Traces;

/// <summary>What the working set did with one window.</summary>
/// <param name="Window">The number of references in the window.</param>
/// <param name="Accesses">The references in the trace.</param>
/// <param name="Faults">References whose page was not among the previous <paramref name="Window"/> references.</param>
/// <param name="MeanSize">The number of pages in the set after a reference, averaged over all the references.</param>
/// <param name="LargestSize">The most pages that the set held.</param>
public sealed record WindowResult(int Window, long Accesses, long Faults, double MeanSize, int LargestSize)
{
    /// <summary>The size over time, for a chart; null if the run had too many windows for one.</summary>
    internal SizeSeries? Sizes { get; init; }

    private (int, long, long, double, int) Counts => (Window, Accesses, Faults, MeanSize, LargestSize);

    /// <summary>Two results are equal if their counts are.</summary>
    public bool Equals(WindowResult? other) => Counts == other?.Counts;

    /// <inheritdoc/>
    public override int GetHashCode() => Counts.GetHashCode();
}

/// <summary>One reference of a trace, and the working set after it.</summary>
/// <param name="Page">The page referenced.</param>
/// <param name="Faulted">Whether the page was outside the working set.</param>
/// <param name="Set">The pages of the window that ends with this reference, lowest first.</param>
public sealed record WindowStep(ulong Page, bool Faulted, IReadOnlyList<ulong> Set);

/// <summary>A working set's size over time. Each point is the mean over the Stride references up to its time.</summary>
internal sealed record SizeSeries(long Stride, (long Time, double Size)[] Points);
