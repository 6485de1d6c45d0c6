namespace VmSimRepl.Core;

/// <summary>
/// A built-in policy, which can show what it goes by. The explained grid and the page both draw that.
/// </summary>
internal interface IShowsState : IReplacementPolicy
{
    /// <summary>Changes nothing. The result holds until the next reference.</summary>
    PolicyState StateOf(FrameTable frames);
}

/// <summary>What a policy goes by. It sets only the parts that it has.</summary>
/// <param name="Rule">How it chooses from them, in a sentence.</param>
internal sealed record PolicyState(string Rule)
{
    public bool ReadsReferenced { get; init; }

    /// <summary>The frame at which its next search starts.</summary>
    public int? Hand { get; init; }

    /// <summary>The frames, with the next to be emptied first.</summary>
    public IEnumerable<int>? Queue { get; init; }

    /// <summary>A count, an age or the like that it keeps for each frame.</summary>
    public (string Name, Func<int, string> OfFrame)? Measure { get; init; }
}
