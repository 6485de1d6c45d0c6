using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace VmSimRepl.Scripting;

/// <summary>Picks the compiler's diagnostics that are worth showing, and adds our own warning.</summary>
internal static class CompilerProblems
{
    public static Problem[] Of(CSharpCompilation compilation, IReadOnlyList<Diagnostic> diagnostics)
    {
        bool failed = diagnostics.Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);

        // The two left out are about versions of libraries, which a script cannot choose.
        DiagnosticSeverity wanted = failed ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning;
        List<Problem> problems = [];
        foreach (Diagnostic diagnostic in diagnostics)
        {
            if (diagnostic.Severity != wanted || diagnostic.Id is "CS1701" or "CS1702")
                continue;
            problems.Add(
                new(
                    failed,
                    diagnostic.Id,
                    diagnostic.GetMessage(CultureInfo.InvariantCulture),
                    PlaceOf(diagnostic.Location),
                    Hints.For(diagnostic)
                )
            );
        }

        if (!failed && compilation.ScriptClass?.GetMembers(nameof(ScriptGlobals.sim)) is [var hiding, ..])
        {
            problems.Add(
                new(
                    IsError: false,
                    "VM0001",
                    "This declaration hides the machine, 'sim'",
                    PlaceOf(hiding.Locations[0]),
                    "Use another name. The machine is still there, as VmSimRepl.Scripting.ScriptGlobals.sim."
                )
            );
        }
        return problems.Count < 2
            ? [.. problems]
            :
            [
                .. problems
                    .Distinct()
                    .OrderBy(p => p.Place?.Path, StringComparer.Ordinal)
                    .ThenBy(p => p.Place?.Line)
                    .ThenBy(p => p.Place?.Column),
            ];
    }

    private static Place? PlaceOf(Location location) =>
        location.IsInSource && location.GetLineSpan() is var span
            ? new Place(span.Path, span.StartLinePosition.Line + 1, span.StartLinePosition.Character + 1)
            : null;
}
