namespace VmSimRepl.Scripting;

/// <summary>
/// Random numbers seeded by a student's name, so that each student gets different problems. The numbers are the same on
/// every platform and in every release.
/// </summary>
public sealed class VariantGenerator
{
    private const int MostReferences = 1_000_000;

    private ulong _state;

    internal VariantGenerator(string? student) => _state = Checksum.Of(Encoding.UTF8.GetBytes(KeyOf(student)));

    internal bool HasBeenUsed { get; private set; }

    /// <summary>A number from <paramref name="from"/> up to, but not including, <paramref name="to"/>.</summary>
    /// <param name="from">The smallest possible number.</param>
    /// <param name="to">One more than the largest possible number.</param>
    public int Next(int from, int to) => (int)Between(from, to);

    /// <summary>A simulated address. Without bounds, it can be any address.</summary>
    /// <param name="from">The lowest possible address.</param>
    /// <param name="to">One more than the highest possible address, up to 0x100000000.</param>
    public uint Address(long from = 0, long to = AddressBits.SpaceSize) =>
        from >= 0 && to <= AddressBits.SpaceSize
            ? (uint)Between(from, to)
            : throw new VmSimException("Variant.Address takes bounds from 0 to 0x100000000.");

    /// <summary>One of the choices, as in <c>Variant.Pick("fifo", "lru")</c>.</summary>
    /// <param name="choices">The values to choose from, at least one.</param>
    public T Pick<T>(params T[] choices) =>
        choices.Length > 0 ? choices[Next(0, choices.Length)] : throw new VmSimException("There is nothing to pick.");

    /// <summary>The items in random order. To pick several different items, take the first few.</summary>
    /// <param name="items">The items. The original collection is not changed.</param>
    public T[] Shuffle<T>(IEnumerable<T> items)
    {
        T[] shuffled = [.. items];
        for (int last = shuffled.Length - 1; last > 0; last--)
        {
            int other = Next(0, last + 1);
            (shuffled[last], shuffled[other]) = (shuffled[other], shuffled[last]);
        }
        return shuffled;
    }

    /// <summary>A reference string, in which no page comes twice in a row.</summary>
    /// <param name="length">The number of references, up to 1,000,000.</param>
    /// <param name="pages">The number of pages, at least 2. They are numbered from 0.</param>
    public int[] Pages(int length, int pages)
    {
        if (length is < 0 or > MostReferences || pages < 2)
            throw new VmSimException(
                $"Variant.Pages takes a length from 0 to {Spell.Grouped(MostReferences)}, and at least 2 pages."
            );
        int[] references = new int[length];
        for (int i = 0; i < length; i++)
            references[i] = i == 0 ? Next(0, pages) : (int)((references[i - 1] + Between(1, pages)) % pages);
        return references;
    }

    internal VariantGenerator Copy() => (VariantGenerator)MemberwiseClone();

    /// <summary>A name without letter case or outer spaces. Names with one key get the same variant.</summary>
    internal static string KeyOf(string? student) => (student ?? "").Trim().ToUpperInvariant().ToLowerInvariant();

    // SplitMix64. Hand-ins are marked by these numbers, so they must never change.
    private long Between(long from, long to)
    {
        if (from >= to)
            throw new VmSimException(
                $"There is no number from {Spell.Plain(from)} to below {Spell.Plain(to)}: the upper bound is excluded."
            );
        HasBeenUsed = true;
        ulong mixed = _state += 0x9e3779b97f4a7c15;
        mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
        return from + (long)((mixed ^ (mixed >> 31)) % (ulong)(to - from));
    }
}
