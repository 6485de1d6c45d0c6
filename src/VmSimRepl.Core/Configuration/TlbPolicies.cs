namespace VmSimRepl.Core;

/// <summary>The rules for the TLB's settings, which the machine and traces share.</summary>
internal static class TlbPolicies
{
    public const string Lru = "lru";
    public const string Fifo = "fifo";
    public const int MaxEntries = 1 << 16;

    public static string Parse(string name) =>
        name.Trim().ToLowerInvariant() switch
        {
            Lru => Lru,
            Fifo => Fifo,
            _ => throw new InputException($"'{name}' is not a TLB policy. Use {Lru} or {Fifo}."),
        };

    public static int RequireSize(int entries) =>
        entries is >= 0 and <= MaxEntries
            ? entries
            : throw new InputException(
                $"A TLB cannot have {Spell.Plain(entries)} entries. Use 1 to "
                    + $"{Spell.Grouped(MaxEntries)}, or 0 for none."
            );
}
