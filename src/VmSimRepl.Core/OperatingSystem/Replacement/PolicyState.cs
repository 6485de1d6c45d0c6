namespace VmSimRepl.Core;

/// <summary>A built-in policy that can show its state, for <c>trace --explain</c> and for lab pages.</summary>
internal interface IShowsState : IReplacementPolicy
{
    /// <summary>The policy's state, which is valid until the next reference.</summary>
    PolicyState StateOf(FrameTable frames);
}

/// <summary>What a policy chooses its victim from. A policy sets only the parts that it has.</summary>
/// <param name="Rule">How the policy chooses, in a sentence.</param>
internal sealed record PolicyState(string Rule)
{
    public bool ReadsReferenced { get; init; }

    /// <summary>The frame at which the policy's next search starts.</summary>
    public int? Hand { get; init; }

    /// <summary>The frames, with the next to be emptied first.</summary>
    public IEnumerable<int>? Queue { get; init; }

    /// <summary>A value that the policy keeps for each frame, such as a count or an age.</summary>
    public (string Name, Func<int, string> OfFrame)? Measure { get; init; }
}
