using System.Diagnostics;

namespace VmSimRepl.Mmus;

/// <summary>
/// A test program in C. A C MMU is linked into the program, so that the program can call mmu_translate and gdb shows
/// both in one backtrace.
/// </summary>
internal sealed class CProgram : IDisposable
{
    private readonly CCompiler _compiler = new();

    /// <summary>A null path builds the MMU alone. An MMU that is not in C is ignored.</summary>
    public CProgram(string? path, string? mmuPath)
    {
        List<SourceFile> Read(string? file) => file is null ? [] : CSources.Of(file);

        mmuPath = CSources.IsC(mmuPath) ? mmuPath : null;
        Executable = _compiler.Build(mmu: Read(mmuPath), program: Read(path));
        Console.Error.Write(_compiler.Messages);
        if (Executable is not null)
            return;

        string names = string.Join(" with ", new[] { path, mmuPath }.OfType<string>().Select(Path.GetFileName));
        string hint = "";
        if (Lacks("main"))
            hint = $" A program needs a main. For an MMU, use vmsim check {path} or --mmu {path}";
        else if (Lacks("mmu_translate") && mmuPath is null)
            hint = " A program can call mmu_translate only in an MMU in C: add --mmu mmu.c";
        Ink.PrintError($"{names} does not compile.{hint}");
    }

    /// <summary>Null if the code does not compile, which the constructor has reported.</summary>
    public CExecutable? Executable { get; }

    /// <summary>Runs the program on <c>sim</c>, with our standard streams.</summary>
    public Outcome Run(string[] arguments, TimeSpan? timeout)
    {
        if (Executable is null)
            return new Outcome(Ending.CompileError);

        using var process = new CProcess(Executable, new ProcessStartInfo(Executable.Path, arguments));
        var conversation = new Conversation(process);
        Outcome result = Outcome.Done;
        Outcome guarded = new Evaluator().Guarded(() => result = conversation.Host(conversation.RunProgram), timeout);
        return guarded.Succeeded ? result : guarded;
    }

    public void Dispose() => _compiler.Dispose();

    private bool Lacks(string function) =>
        _compiler.Messages.Contains($"undefined reference to `{function}'", StringComparison.Ordinal);
}
