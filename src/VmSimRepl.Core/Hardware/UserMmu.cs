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

    /// <summary>Whether the reference that is being translated is a write.</summary>
    public bool IsWriting { get; set; }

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
        if (machine.Options.Swaps && AddressBits.Offset(real) != AddressBits.Offset(address))
        {
            throw new VmSimException(
                $"Your MMU translated {Spell.Hex(address)} to {Spell.Hex(real)}, "
                    + "which has another offset. With swapping, an LPT "
                    + "entry's low bits are flags: mask them off, and fault when the resident bit, 0x1, is clear."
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

    public void CountFault(uint address)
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
