namespace VmSimRepl.Core;

/// <summary>
/// A built-in policy that counts hits, such as LFU. For speed, the machine does not call OnHit for each repeated hit on
/// one page. It calls <see cref="OnRepeats"/> once, before the policy hears of anything else.
/// </summary>
internal interface ICountsHits : IReplacementPolicy
{
    void OnRepeats(int frame, long times);
}
