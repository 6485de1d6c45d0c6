namespace VmSimRepl.Core;

/// <summary>
/// A replacement policy by name. A string such as <c>"lru"</c> converts to a built-in one, and
/// <c>new Policy("mine", () => new Mine())</c> names your own.
/// </summary>
public sealed class Policy
{
    // How many the message for an unknown name lists. Lab files hold its text.
    private const int Basic = 6;

    private static readonly Policy[] BuiltIn =
    [
        new("fifo", _ => new FifoPolicy()),
        new("lru", _ => new RecencyPolicy(evictNewest: false)),
        new("mru", _ => new RecencyPolicy(evictNewest: true)),
        new("random", seed => new RandomPolicy(seed)),
        new("clock", _ => new ClockPolicy(startsCold: false)),
        new("clock-cold", _ => new ClockPolicy(startsCold: true)),
        new("lfu", _ => new FrequencyPolicy(evictMost: false)),
        new("mfu", _ => new FrequencyPolicy(evictMost: true)),
        new("opt", (Func<long, IReplacementPolicy>?)null),
    ];

    private readonly Func<long, IReplacementPolicy>? _create;

    /// <summary>Names a policy of your own.</summary>
    /// <param name="name">What results and messages call it.</param>
    /// <param name="create">Makes a fresh one; it is called for each machine, reset and trace run.</param>
    public Policy(string name, Func<IReplacementPolicy> create)
        : this(name, _ => create())
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(create);
        IsBuiltIn = false;
    }

    private Policy(string name, Func<long, IReplacementPolicy>? create) => (Name, _create) = (name, create);

    /// <summary>What results and messages call it.</summary>
    public string Name { get; }

    internal static IReadOnlyList<Policy> All => BuiltIn;

    internal static Policy Default => "clock";

    internal static string LiveNames => Names(BuiltIn);

    /// <summary>True for opt, which only a whole trace can drive.</summary>
    internal bool NeedsFuture => _create is null;

    internal bool IsBuiltIn { get; } = true;

    /// <summary>The built-in policy of that name, in any letter case.</summary>
    public static implicit operator Policy(string name) =>
        Array.Find(BuiltIn, policy => policy.Name.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"'{name}' is not a policy. Use {Names(BuiltIn[..Basic])} or, for traces, opt.")
        {
            Hint = $"There are also {Names(BuiltIn[Basic..])}.",
        };

    /// <summary>The policy's name.</summary>
    public override string ToString() => Name;

    internal IReplacementPolicy Create(long seed) =>
        _create?.Invoke(seed)
        ?? throw new VmSimException($"The policy {Name} has no IReplacementPolicy: its function returned null.");

    private static string Names(Policy[] policies) => string.Join(", ", policies.Where(policy => !policy.NeedsFuture));
}
