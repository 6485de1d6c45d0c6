namespace VmSimRepl.Traces;

/// <summary>The settings of a replay other than its frames and policies, named as the flags are.</summary>
public sealed record TraceOptions
{
    /// <summary>The number of TLB entries, up to 65,536; 0, the default, for no TLB.</summary>
    public int Tlb
    {
        get;
        init => field = TlbPolicies.RequireSize(value);
    }

    /// <summary>Which TLB entry to replace: lru (the default) or fifo.</summary>
    public string TlbPolicy
    {
        get;
        init => field = TlbPolicies.Parse(value);
    } = TlbPolicies.Lru;

    /// <summary>The seed of the random policy; 1 by default.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Told now and then what the replay is doing, and how many references it has got through.</summary>
    internal Action<string, long>? Progress { get; init; }
}
