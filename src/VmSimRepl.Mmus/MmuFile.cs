namespace VmSimRepl.Mmus;

/// <summary>A user's MMU, in C# or in C.</summary>
internal abstract class MmuFile : IDisposable
{
    /// <param name="path">A .c file, or a script.</param>
    /// <param name="sources">Where it and the files that it names come from.</param>
    /// <param name="aside">Takes the C compiler's messages and whatever the C code prints.</param>
    public static MmuFile Open(string path, SourceReader sources, Action<ReadOnlySpan<char>> aside) =>
        path.EndsWith(".c", StringComparison.OrdinalIgnoreCase)
            ? new NativeMmu(path, sources, aside)
            : new ScriptMmu(path, sources);

    /// <summary>Gives <c>sim</c> a fresh machine with no tracing, and the user's MMU if there is one.</summary>
    /// <exception cref="InputException">The MMU cannot be read, and nothing has changed.</exception>
    public static Outcome Start(VmSimOptions options, MmuFile? mmu, TimeSpan? timeout)
    {
        Func<Outcome>? install = mmu?.Prepare(timeout);
        (sim.Mmu, sim.Trace) = (null, false);
        sim.Reset(options);
        if (install is null)
            return Outcome.Done;

        // Installed on the machine that it will serve, since it may note sim.UpperTable. Then its own tests are wiped.
        Outcome outcome = install();
        sim.Reset(options);
        return outcome;
    }

    public virtual void Dispose() => GC.SuppressFinalize(this);

    /// <summary>Reads the file as it is now.</summary>
    /// <returns>What sets <c>sim.Mmu</c> to a fresh instance of the MMU, or reports why not.</returns>
    protected abstract Func<Outcome> Prepare(TimeSpan? timeout);
}
