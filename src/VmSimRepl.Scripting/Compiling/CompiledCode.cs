namespace VmSimRepl.Scripting;

/// <summary>An assembly that a script named with #r, or that such a one needs.</summary>
internal sealed record Library(string Name, string Path, string Fingerprint);

/// <summary>
/// All that comes of compiling a submission. It names no type of the compiler's, so the cache can stand in for that.
/// </summary>
/// <param name="Name">The name of its assembly and of its class.</param>
/// <param name="Image">The guarded assembly; empty if there is nothing to run, and null if there were errors.</param>
/// <param name="Symbols">Its line numbers.</param>
/// <param name="HasValue">Whether it ends in an expression that has a value, even if that is null.</param>
/// <param name="Declares">Whether it leaves anything for later submissions to use.</param>
/// <param name="Main">The function to call after it, as <c>Type.Name</c>; mostly empty.</param>
/// <param name="Problems">Its errors or, if there are none, its warnings.</param>
/// <param name="Sources">Its own text, then each file that it loads.</param>
/// <param name="Libraries">What it uses beyond .NET and vmsim.</param>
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
