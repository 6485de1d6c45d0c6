namespace VmSimRepl.Core;

/// <summary>
/// The machine may keep from a built-in policy the hits that repeat the one before, since they change no order. One
/// that counts them implements this, and gets their number before its next call.
/// </summary>
internal interface ICountsHits : IReplacementPolicy
{
    void OnRepeats(int frame, long times);
}
