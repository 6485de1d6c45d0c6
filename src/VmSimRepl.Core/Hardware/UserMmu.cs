namespace VmSimRepl.Core;

/// <summary>A user's own translation function, with limits that stop a wrong one from running for ever.</summary>
internal sealed class UserMmu(Func<uint, uint> function)
{
    private const int MaxDepth = 100;
    private const int MaxFaults = 1000;

    private int _depth;
    private int _faults;

    public Func<uint, uint> Function => function;

    public bool IsTranslating => _depth > 0;

    /// <summary>The rights that the reference needs which is being translated.</summary>
    public AccessRights Needs { get; set; }

    public uint Translate(uint address, Machine machine)
    {
        if (_depth == 0)
            _faults = 0;
        if (_depth == MaxDepth)
        {
            throw new VmSimException(
                $"Your MMU went {MaxDepth} translations deep, the last for "
                    + $"{Spell.Hex(address)}. sim.Read, sim.Write and "
                    + "sim.Translate go through the MMU again; read the tables with sim.ReadReal."
            );
        }

        uint real;
        _depth++;
        try
        {
            real = function(address);
        }
        finally
        {
            _depth--;
        }

        // An MMU that leaves the flag bits in the frame's address would silently corrupt data.
        Geometry geometry = machine.Shape.Geometry;
        if ((machine.Options.Swaps || !machine.Shape.IsLab) && geometry.Offset(real) != geometry.Offset(address))
        {
            throw new VmSimException(
                $"Your MMU translated {Spell.Hex(address)} to {Spell.Hex(real)}, which has another offset. "
                    + (machine.Shape.IsLab
                        ? "With swapping, an LPT entry's low bits are flags: mask them off, and fault when the "
                            + "resident bit, 0x1, is clear."
                        : $"An entry is \"{machine.Shape.Leaf.Text}\": take its frame field, multiply that by "
                            + $"{geometry.PageSize}, and add the offset.")
            );
        }

        RealMemory memory = machine.Memory;
        return memory.Contains(real, 1)
            ? real
            : throw new VmSimException(
                $"Your MMU translated {Spell.Hex(address)} to {Spell.Hex(real)}, which is outside real memory "
                    + $"({Spell.Size(memory.Size)}). `vmsim check FILE` can find the mistake."
            );
    }

    /// <summary>Refuses a machine whose addresses do not fit in the function's uint.</summary>
    public static void RequireNarrow(Geometry geometry)
    {
        if (geometry.AddressBits > 32)
            throw new InputException(
                $"Your own MMU takes addresses of up to 32 bits, and this machine's have {geometry.AddressBits}. "
                    + "Use a narrower machine, such as x86 or sv32, or the built-in MMU."
            );
    }

    public void CountFault(ulong address)
    {
        if (IsTranslating && ++_faults > MaxFaults)
        {
            throw new VmSimException(
                $"Your MMU raised {Spell.Grouped(MaxFaults)} faults in one "
                    + $"translation, the last for {Spell.Hex(address)}: "
                    + "it retries without end. `vmsim check FILE` can find the mistake."
            );
        }
    }
}
