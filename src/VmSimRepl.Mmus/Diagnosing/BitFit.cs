namespace VmSimRepl.Mmus;

/// <summary>Neighbouring bits of an address, which as a number are multiplied by <paramref name="Scale"/>.</summary>
internal sealed record BitRun(int High, int Low, uint Scale)
{
    public override string ToString() => High == Low ? $"bit {Low}" : $"bits {High}-{Low}";
}

/// <summary>
/// What an MMU makes of an address, found by flipping each bit of one and seeing what moves. Shifts, masks and
/// multiplications all come down to runs of bits, so this needs no list of formulas.
/// </summary>
/// <param name="Runs">The bits that count, highest first.</param>
/// <param name="Constant">What is added to them.</param>
internal sealed record BitFit(BitRun[] Runs, uint Constant)
{
    // No field of it is 0 or all ones, before or after any one flip.
    private const uint Origin = 0x5a6b7c9d;
    private const int Bits = 32;

    /// <summary>One address, then that with each bit flipped, then others on which a fit must hold too.</summary>
    public static uint[] Addresses { get; } =
    [
        Origin,
        .. Enumerable.Range(0, Bits).Select(bit => Origin ^ (1u << bit)),
        .. Check.RandomAddresses(seed: 13, count: 12),
    ];

    /// <param name="samples">A value for each of <see cref="Addresses"/>, in order, and then any others.</param>
    /// <returns>Null unless the runs give every one of the values.</returns>
    public static BitFit? Of(List<(uint Address, uint Value)> samples)
    {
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
