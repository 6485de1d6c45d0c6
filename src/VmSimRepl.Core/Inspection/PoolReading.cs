namespace VmSimRepl.Core;

/// <summary>Some frames at one moment, with their <see cref="PolicyState"/>.</summary>
/// <param name="Rule">How the policy chooses; empty for a user's own.</param>
/// <param name="ReadsReferenced">Whether the policy may use the referenced bits.</param>
/// <param name="Hand">The frame at the policy's hand, if it has one.</param>
/// <param name="Measure">The name of the frames' values, such as "age", if they have any.</param>
internal sealed record PoolReading(
    string Rule,
    bool ReadsReferenced,
    int? Hand,
    string? Measure,
    FrameReading[] Frames
);

/// <summary>
/// A frame in use. If the policy has a queue, <c>Place</c> is the frame's position, and 0 is evicted next.
/// </summary>
internal sealed record FrameReading(int Frame, ulong Page, bool Referenced, bool Dirty, int? Place, string? Value);
