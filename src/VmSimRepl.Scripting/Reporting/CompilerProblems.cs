using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace VmSimRepl.Scripting;

/// <summary>Picks the compiler's diagnostics that are worth showing, and adds our own.</summary>
internal static class CompilerProblems
{
    /// <returns>The errors in order or, if there are none, the warnings.</returns>
    public static Problem[] Of(
        CSharpCompilation compilation,
        IReadOnlyList<Diagnostic> diagnostics,
        UncalledMain? main,
        Hints hints
    )
    {
        if (diagnostics.Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error))
            return Errors(compilation, diagnostics, hints);
        if (main?.Problem is { IsError: true } refusal)
            return [refusal];

        // CS1701 and CS1702 are about library versions, which a script cannot choose. CS7022 says that Main is ignored,
        // which is untrue if we call it.
        List<Problem> warnings = new Submission(compilation).Warnings();
        foreach (Diagnostic diagnostic in diagnostics)
        {
            bool applies =
                diagnostic.Id is not ("CS1701" or "CS1702") && (diagnostic.Id != "CS7022" || main?.ToCall is null);
            if (diagnostic.Severity == DiagnosticSeverity.Warning && applies)
                warnings.Add(ProblemOf(diagnostic));
        }
        if (main?.Problem is { } uncalled)
            warnings.Add(uncalled);
        return warnings.Count < 2 ? [.. warnings] : [.. InOrder(warnings.Distinct(), warning => warning.Place)];
    }

    public static Place? PlaceOf(Location location) =>
        location.IsInSource && location.GetLineSpan() is var span
            ? new Place(span.Path, span.StartLinePosition.Line + 1, span.StartLinePosition.Character + 1)
            : null;

    // One mistake can give many errors, so the extra ones are marked as FollowsOn. If the code does not parse, only the
    // first error of each unparsable line is shown. Otherwise an unknown name is shown only once.
    private static Problem[] Errors(CSharpCompilation compilation, IReadOnlyList<Diagnostic> diagnostics, Hints hints)
    {
        HashSet<Place?> unparsed =
        [
            .. from tree in compilation.SyntaxTrees
            from error in tree.GetDiagnostics()
            where error.Severity == DiagnosticSeverity.Error
            select LineOf(PlaceOf(error.Location)),
        ];
        HashSet<object?> seen = [];
        List<Problem> problems = [];
        IEnumerable<Diagnostic> errors = diagnostics.Where(error => error.Severity == DiagnosticSeverity.Error);
        foreach (Diagnostic error in InOrder(errors.DistinctBy(ProblemOf), error => PlaceOf(error.Location)))
        {
            Problem problem = ProblemOf(error);
            Place? line = LineOf(problem.Place);
            bool isCause = unparsed.Count > 0
                ? unparsed.Contains(line) && seen.Add(line)
                : seen.Add(problem.Place) && seen.Add(problem.Code is "CS0103" or "CS0246" ? problem.Message : problem);
            string? hint = isCause && problems.Count < ErrorReport.MostProblems ? hints.For(error) : null;

            // Two errors on one line whose hints end in the same advice are one mistake.
            isCause &= hint is null || seen.Add((line, hint.Split(" Write: ")[^1]));
            problems.Add(problem with { Hint = hint, FollowsOn = !isCause });
        }
        return [.. problems];
    }

    private static Place? LineOf(Place? place) => place is null ? null : place with { Column = 0 };

    private static Problem ProblemOf(Diagnostic diagnostic) =>
        new(
            diagnostic.Severity == DiagnosticSeverity.Error,
            diagnostic.Id,
            diagnostic.GetMessage(CultureInfo.InvariantCulture),
            PlaceOf(diagnostic.Location),
            Hint: null
        );

    private static IEnumerable<T> InOrder<T>(IEnumerable<T> items, Func<T, Place?> place) =>
        items
            .OrderBy(item => place(item)?.Path, StringComparer.Ordinal)
            .ThenBy(item => place(item)?.Line)
            .ThenBy(item => place(item)?.Column);
}
