namespace VmSimRepl.Core;

/// <summary>
/// An address from 0 to 0xffffffff. Any integer converts to it without a cast; one out of range is an error.
/// </summary>
/// <param name="Value">The address as a number.</param>
public readonly record struct Address(uint Value)
{
    /// <summary>Takes any <see cref="uint"/>.</summary>
    public static implicit operator Address(uint value) => new(value);

    /// <summary>Takes any <see cref="ushort"/> or <see cref="byte"/>.</summary>
    public static implicit operator Address(ushort value) => new(value);

    /// <summary>Refuses a negative value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Address(int value) => value >= 0 ? new((uint)value) : throw OutOfRange(value);

    /// <summary>Refuses a value outside 0 to 0xffffffff.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Address(long value) =>
        (ulong)value <= uint.MaxValue ? new((uint)value) : throw OutOfRange(value);

    /// <summary>Refuses a value above 0xffffffff.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Address(ulong value) =>
        value <= uint.MaxValue ? new((uint)value) : throw TooLarge(value);

    /// <summary>The address as <c>0x</c> and eight lower-case digits.</summary>
    public override string ToString() => Spell.Hex(Value);

    private static VmSimException OutOfRange(long value) =>
        value >= 0
            ? TooLarge((ulong)value)
            : new(
                $"The address {Spell.Plain(value)} is negative. Addresses run from 0 to 0xffffffff; "
                    + "an int overflows at 0x80000000, so compute large ones as uint or long."
            );

    private static VmSimException TooLarge(ulong value) =>
        new($"The address 0x{value:x} does not fit in 32 bits. Addresses run from 0 to 0xffffffff.");
}
