namespace VmSimRepl.Core;

/// <summary>What a machine counts, in the order of display. <see cref="VmSimStats"/> explains each counter.</summary>
internal enum CounterKind
{
    Reads,
    Writes,
    References,
    PageFaults,
    LowerTables,
    Evictions,
    WriteBacks,
    SwapIns,
    TlbHits,
    TlbMisses,
    Copies,
    Switches,
}

/// <summary>A machine's running totals, as in <c>counters[CounterKind.Reads]++</c>.</summary>
internal sealed class Counters
{
    private CounterValues _values;

    public ref long this[CounterKind counter] => ref _values[(int)counter];

    public CounterValues Copy() => _values;
}

/// <summary>
/// One number for each <see cref="CounterKind"/>. Unlike an array, this struct is copied by assignment.
/// </summary>
[InlineArray(Length)]
internal struct CounterValues : IEquatable<CounterValues>
{
    public const int Length = (int)CounterKind.Switches + 1;

    private long _first;

    public readonly bool Equals(CounterValues other) => ((ReadOnlySpan<long>)this).SequenceEqual(other);

    public override readonly bool Equals(object? obj) => obj is CounterValues other && Equals(other);

    public override readonly int GetHashCode() => this[(int)CounterKind.References].GetHashCode();
}
