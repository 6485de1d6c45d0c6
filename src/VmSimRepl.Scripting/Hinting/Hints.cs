using Microsoft.CodeAnalysis;

namespace VmSimRepl.Scripting;

/// <summary>
/// Finds a one-line hint for a compile error that comes from a C or Java habit, or from a rule of scripts. Where
/// possible, the hint shows the user's own line, corrected.
/// </summary>
internal static class Hints
{
    public static string? For(Compilation compilation, Diagnostic error)
    {
        if (error.Location.SourceTree is not { } tree)
            return null;
        var site = new ErrorSite(error, compilation.GetSemanticModel(tree));
        return ForeignSyntax.Hint(site) ?? ScriptRules.Hint(site) ?? NumberHints.Hint(site) ?? NameHints.Hint(site);
    }
}
