using System.Collections;

namespace VmSimRepl.Core;

/// <summary>Frame numbers. Write them as <c>[13, 14, 15]</c>, or give an array of any integer type.</summary>
[CollectionBuilder(typeof(FrameList), nameof(Create))]
public sealed class FrameList : IReadOnlyList<long>
{
    private readonly long[] _frames;

    private FrameList(long[] frames) => _frames = frames;

    /// <summary>The number of frames.</summary>
    public int Count => _frames.Length;

    /// <summary>The frame at a position, from 0.</summary>
    public long this[int index] => _frames[index];

    /// <summary>Takes an array of any integer type.</summary>
    public static implicit operator FrameList(Array frames) =>
        new([.. frames.Cast<object>().Select(frame => Convert.ToInt64(frame, CultureInfo.InvariantCulture))]);

    /// <summary>Takes a list.</summary>
    public static implicit operator FrameList(List<int> frames) => frames.ToArray();

    /// <summary>C# calls this for <c>[13, 14, 15]</c>.</summary>
    public static FrameList Create(ReadOnlySpan<long> frames) => new([.. frames]);

    /// <inheritdoc/>
    public IEnumerator<long> GetEnumerator() => _frames.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
