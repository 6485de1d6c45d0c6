namespace VmSimRepl.Core;

/// <summary>
/// A built-in policy that counts hits, such as LFU. For speed, the machine does not report each repeated hit on the
/// same page, which changes no order. It reports their number before the next call instead.
/// </summary>
internal interface ICountsHits : IReplacementPolicy
{
    void OnRepeats(int frame, long times);
}
