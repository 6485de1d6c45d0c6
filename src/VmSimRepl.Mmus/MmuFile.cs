namespace VmSimRepl.Mmus;

/// <summary>A user's MMU, in C# or in C.</summary>
internal abstract class MmuFile : IDisposable
{
    /// <param name="path">A .c file, or a script.</param>
    /// <param name="aside">Takes the C compiler's messages and whatever the C code prints.</param>
    public static MmuFile Open(string path, Action<ReadOnlySpan<char>> aside) =>
        path.EndsWith(".c", StringComparison.OrdinalIgnoreCase) ? new NativeMmu(path, aside) : new ScriptMmu(path);

    /// <summary>Gives <c>sim</c> a fresh machine, with the user's MMU if there is one.</summary>
    public static Outcome Start(VmSimOptions options, MmuFile? mmu, TimeSpan? timeout)
    {
        sim.Mmu = null;
        sim.Reset(options);
        if (mmu is null)
            return Outcome.Done;

        // Installed on the machine that it will serve, since it may note sim.UpperTable. Then its own tests are wiped.
        Outcome outcome = mmu.Install(timeout);
        sim.Reset(options);
        return outcome;
    }

    public virtual void Dispose() => GC.SuppressFinalize(this);

    /// <summary>Sets <c>sim.Mmu</c> to a fresh instance of the MMU, or reports why not.</summary>
    protected abstract Outcome Install(TimeSpan? timeout);
}
