namespace VmSimRepl.Core;

/// <summary>Some frames at one moment, with their <see cref="PolicyState"/>.</summary>
/// <param name="Rule">How the policy chooses; empty for a user's own.</param>
/// <param name="ReadsReferenced">Whether the referenced bits may matter to it.</param>
/// <param name="Hand">The frame at its hand, if it has one.</param>
/// <param name="Measure">What it calls the frames' values, if they have any.</param>
/// <param name="Frames">The frames.</param>
internal sealed record PoolReading(
    string Rule,
    bool ReadsReferenced,
    int? Hand,
    string? Measure,
    FrameReading[] Frames
);

/// <summary>
/// A frame in use, with its place in the policy's queue (0 goes next) and its value, where there are such.
/// </summary>
internal sealed record FrameReading(int Frame, ulong Page, bool Referenced, bool Dirty, int? Place, string? Value);
