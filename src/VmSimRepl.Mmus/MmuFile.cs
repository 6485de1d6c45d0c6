namespace VmSimRepl.Mmus;

/// <summary>A user's MMU, in C# or in C.</summary>
internal abstract class MmuFile : IDisposable
{
    /// <summary>Whether it is the swapping lab's, which is told of writes and sets the bits itself.</summary>
    public virtual bool TakesWriting => false;

    /// <summary>
    /// The line that it is at, or at which it last returned or failed. Call it before the MMU is disposed of.
    /// </summary>
    public abstract Func<SourceLine?> Here { get; }

    protected bool NamesLines { get; init; }

    /// <param name="path">A .c file, or a script.</param>
    /// <param name="sources">Where it and the files that it names come from.</param>
    /// <param name="aside">Takes the C compiler's messages and whatever the C code prints.</param>
    /// <param name="namesLines">Whether it is to keep <see cref="Here"/> exact, which slows it.</param>
    public static MmuFile Open(
        string path,
        SourceReader sources,
        Action<ReadOnlySpan<char>> aside,
        bool namesLines = false
    ) =>
        CProgram.IsOne(path)
            ? new NativeMmu(path, sources, aside) { NamesLines = namesLines }
            : new ScriptMmu(path, sources) { NamesLines = namesLines };

    /// <summary><see cref="TakesWriting"/>, for a file that has not been opened.</summary>
    public static bool ExpectsSwapping(string path) =>
        CProgram.IsOne(path) && CSources.TakesWriting(CSources.Of(path, new SourceReader()));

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

    /// <summary>Lets go of what it needs only while it is in use.</summary>
    public virtual void Rest() { }

    public virtual void Dispose() => GC.SuppressFinalize(this);

    /// <summary>Reads the file as it is now.</summary>
    /// <returns>What sets <c>sim.Mmu</c> to a fresh instance of the MMU, or reports why not.</returns>
    protected abstract Func<Outcome> Prepare(TimeSpan? timeout);
}
