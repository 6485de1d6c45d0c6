namespace VmSimRepl.Views;

/// <summary>
/// The views of a machine. They print to the console, and looking never faults or moves a counter, bit or TLB entry.
/// </summary>
public static class VmSimViews
{
    private static readonly ConditionalWeakTable<VmSim, Action<MachineEvent>> Tracers = [];

    extension(VmSim sim)
    {
        /// <summary>While true, each translation prints its reads, faults and retries as they happen.</summary>
        public bool Trace
        {
            get => Tracers.TryGetValue(sim, out _);
            set
            {
                if (Tracers.Remove(sim, out Action<MachineEvent>? old))
                    sim.Unwatch(old);
                if (value)
                    sim.Watch(Tracers.GetValue(sim, EventLine.Printer));
            }
        }
    }

    /// <summary>
    /// Prints how an address is translated: its three fields, each entry on the way, and the result or the fault.
    /// </summary>
    /// <param name="sim">The machine.</param>
    /// <param name="address">A simulated address. It is not faulted in.</param>
    public static void Explain(this VmSim sim, Address address) => Ink.Print(Explanation.Of(sim, address.Value));

    /// <summary>Prints the UPT's entries that are in use, with the simulated range that each covers.</summary>
    /// <param name="sim">The machine.</param>
    public static void DumpUpt(this VmSim sim) => Ink.Print(TableDumps.Upper(sim));

    /// <summary>Prints the entries in use of one LPT, with the simulated range that each covers.</summary>
    /// <param name="sim">The machine.</param>
    /// <param name="upperIndex">Its index in the UPT, from 0 to 1023: <c>address >> 22</c>.</param>
    public static void DumpLpt(this VmSim sim, long upperIndex) => Ink.Print(TableDumps.Lower(sim, upperIndex));

    /// <inheritdoc cref="DumpLpt(VmSim, long)"/>
    public static void DumpLpt(this VmSim sim, ulong upperIndex) => Ink.Print(TableDumps.Lower(sim, upperIndex));

    /// <summary>Prints simulated memory as hex and ASCII. Unmapped pages are marked, not faulted in.</summary>
    /// <param name="sim">The machine.</param>
    /// <param name="address">The simulated address of the first byte.</param>
    /// <param name="count">How many bytes.</param>
    public static void DumpMemory(this VmSim sim, Address address, ByteCount count) =>
        Ink.Print(MemoryDump.Of(sim, address.Value, count));

    /// <summary>Prints who owns each part of real memory.</summary>
    /// <param name="sim">The machine.</param>
    public static void DumpFrames(this VmSim sim) => Ink.Print(FrameDump.Of(sim));

    /// <summary>Prints the TLB's entries, and marks those that the tables no longer agree with.</summary>
    /// <param name="sim">The machine.</param>
    public static void DumpTlb(this VmSim sim) => Ink.Print(TableDumps.Tlb(sim));
}
