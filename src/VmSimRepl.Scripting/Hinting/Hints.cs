using Microsoft.CodeAnalysis;

namespace VmSimRepl.Scripting;

/// <summary>
/// One line on what to write instead, for habits from C and Java and for the C# that scripts do not allow. Where it
/// can, it gives the user's own line, mended.
/// </summary>
internal static class Hints
{
    public static string? For(Compilation compilation, Diagnostic error)
    {
        if (error.Location.SourceTree is not { } tree)
            return null;
        var slip = new Slip(error, compilation.GetSemanticModel(tree));
        return ForeignSyntax.Hint(slip) ?? ScriptRules.Hint(slip) ?? NumberHints.Hint(slip) ?? NameHints.Hint(slip);
    }
}
