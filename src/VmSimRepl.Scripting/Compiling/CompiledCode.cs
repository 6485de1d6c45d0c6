namespace VmSimRepl.Scripting;

/// <summary>An assembly that a script names with #r, or a dependency of that assembly.</summary>
internal sealed record Library(string Name, string Path, string Fingerprint);

/// <summary>
/// The result of compiling a submission. It holds no Roslyn type, so a run from the cache need not load Roslyn.
/// </summary>
/// <param name="Name">The name of its assembly and of its class.</param>
/// <param name="Image">The guarded assembly; empty if there is nothing to run, and null if there were errors.</param>
/// <param name="Symbols">The line numbers.</param>
/// <param name="HasValue">Whether it ends in an expression that has a value, even if that is null.</param>
/// <param name="Declares">Whether it leaves anything for later submissions to use.</param>
/// <param name="Main">The Main to call after the top-level code, as <c>Type.Name</c>. Usually empty.</param>
/// <param name="Problems">The errors or, if there are none, the warnings.</param>
/// <param name="Sources">The submission's own text, then each file that it loads.</param>
/// <param name="Libraries">The assemblies that it uses, apart from .NET and vmsim.</param>
internal sealed record CompiledCode(
    string Name,
    byte[]? Image,
    byte[] Symbols,
    bool HasValue,
    bool Declares,
    string Main,
    Problem[] Problems,
    SourceFile[] Sources,
    Library[] Libraries
);
