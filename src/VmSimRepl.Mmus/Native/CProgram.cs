using System.Diagnostics;

namespace VmSimRepl.Mmus;

/// <summary>
/// A test program in C, on our machine. A C MMU is linked into it, so that it can call mmu_translate and a debugger
/// sees both on one stack.
/// </summary>
internal sealed class CProgram : IDisposable
{
    private readonly CCompiler _compiler = new();

    /// <param name="path">The program; null to build the MMU alone.</param>
    /// <param name="mmuPath">The MMU, if it is in C.</param>
    public CProgram(string? path, string? mmuPath)
    {
        List<SourceFile> Read(string? file) => file is null ? [] : CSources.Of(file, new SourceReader());

        List<SourceFile> mmu = Read(mmuPath),
            program = Read(path);
        (HasMmu, HasMain) = (mmu.Count > 0, program.Count > 0);
        Executable = _compiler.Build(mmu, program);
        Console.Error.Write(_compiler.Messages);
        if (Executable is not null)
            return;

        string names = string.Join(" with ", new[] { path, mmuPath }.OfType<string>().Select(Path.GetFileName));
        bool Lacks(string name) =>
            _compiler.Messages.Contains($"undefined reference to `{name}'", StringComparison.Ordinal);
        string hint =
            Lacks("main") ? $"A program needs a main. For an MMU, use vmsim check {path} or --mmu {path}"
            : Lacks("mmu_translate") && !HasMmu
                ? "A program can call mmu_translate only in an MMU in C: add --mmu mmu.c"
            : "";
        Ink.PrintError($"{names} does not compile. {hint}".TrimEnd());
    }

    /// <summary>Null if it does not compile, which has been reported.</summary>
    public CExecutable? Executable { get; }

    public bool HasMmu { get; }

    public bool HasMain { get; }

    public static bool IsOne(string? path) => path?.EndsWith(".c", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>Runs it with our standard streams. Its own exit code comes as a request to exit.</summary>
    public Outcome Run(string[] arguments, TimeSpan? timeout)
    {
        if (Executable is null)
            return new Outcome(Ending.CompileError);

        using var process = new CProcess(Executable, new ProcessStartInfo(Executable.Path, arguments));
        Outcome result = Outcome.Done;
        Outcome guarded = new Evaluator().Guarded(() => result = Serve(new Conversation(process)), timeout);
        return guarded.Succeeded ? result : guarded;
    }

    /// <summary>Serves the program to its end, and reports what stopped it short of that.</summary>
    public Outcome Serve(Conversation conversation)
    {
        try
        {
            if (HasMmu)
                sim.Mmu = conversation.Translate;
            conversation.Greet(HasMmu);
            return conversation.RunProgram() is not 0 and int code ? new Outcome(Ending.Exit, code) : Outcome.Done;
        }
        catch (VmSimException e)
        {
            Ink.PrintError(e.Message);
            if (conversation.Here() is { } line)
                Ink.PrintToErrors($"  at {line}\n{line.Quote()}");
            return new Outcome(Ending.Exception);
        }
    }

    public void Dispose() => _compiler.Dispose();
}
