namespace VmSimRepl.Mmus;

/// <summary>
/// Adjacent bits of an address, read as a number and multiplied by <paramref name="Scale"/>. For example, the lower
/// index in bytes is bits 21-12 with a scale of 4.
/// </summary>
internal sealed record BitRun(int High, int Low, uint Scale)
{
    public override string ToString() => High == Low ? $"bit {Low}" : $"bits {High}-{Low}";
}

/// <summary>
/// The formula that an MMU applies to an address, found by flipping each bit in turn and seeing how the value changes.
/// Shifts, masks and multiplications all give a sum of bit runs, so no list of formulas is needed.
/// </summary>
/// <param name="Runs">The bits that affect the value, highest first.</param>
/// <param name="Constant">The number that is added to the runs.</param>
internal sealed record BitFit(BitRun[] Runs, uint Constant)
{
    // No field of this address is all zeros or all ones, even with one bit flipped.
    public const uint Origin = 0x5a6b7c9d;
    private const int Bits = 32;

    /// <summary>The origin, the origin with each bit flipped, and random addresses that test the fit.</summary>
    public static uint[] Addresses { get; } =
    [
        Origin,
        .. Enumerable.Range(0, Bits).Select(bit => Origin ^ (1u << bit)),
        .. Check.RandomAddresses(seed: 13, count: 12),
    ];

    /// <param name="samples">A value for each of <see cref="Addresses"/>, in order, and then any others.</param>
    /// <returns>Null if no sum of bit runs gives all the values.</returns>
    public static BitFit? Of(List<(uint Address, uint Value)> samples)
    {
        // A bit's weight is what setting that bit adds to the value. Multiplying by uint.MaxValue negates.
        uint[] weights =
        [
            .. Enumerable
                .Range(0, Bits)
                .Select(bit => (samples[bit + 1].Value - samples[0].Value) * (IsSet(Origin, bit) ? uint.MaxValue : 1)),
        ];
        uint Sum(uint address) => (uint)Enumerable.Range(0, Bits).Sum(bit => IsSet(address, bit) ? weights[bit] : 0L);

        uint constant = samples[0].Value - Sum(Origin);
        if (samples.Exists(sample => Sum(sample.Address) + constant != sample.Value))
            return null;
        IEnumerable<BitRun> runs = Views
            .Runs.Split(Enumerable.Range(0, Bits).Where(bit => weights[bit] != 0), (a, b) =>
                b == a + 1 && weights[b] == 2 * weights[a]
            )
            .Select(run => new BitRun(run[^1], run[0], weights[run[0]]));
        return new BitFit([.. runs.Reverse()], constant);
    }

    private static bool IsSet(uint address, int bit) => ((address >> bit) & 1) != 0;
}
