namespace VmSimRepl.Views;

/// <summary>What --window --steps prints: a row for each reference, with the working set after it.</summary>
internal static class WindowSteps
{
    public static IEnumerable<string> Of(PageTrace trace, int window)
    {
        IReadOnlyList<WindowStep> steps = trace.WindowSteps(window);
        Func<ulong, string> name = StepGrid.Naming(steps.Select(step => step.Page), trace.NameOf);
        IEnumerable<string[]> rows = steps.Select((step, at) =>
            new[]
            {
                $"{at + 1}",
                name(step.Page),
                step.Faulted ? Ink.Bad("F") : "",
                $"{step.Set.Count}",
                $"{{{string.Join(", ", step.Set.Select(name))}}}",
            }
        );
        return
        [
            $"{Ink.Strong($"window {window}")}: {Spell.Count(steps.Count(step => step.Faulted), "fault")} "
                + $"in {Spell.Count(steps.Count, "reference")}",
            "",
            .. Columns.Table([">time", ">page", "fault", ">size", "working set"], rows),
        ];
    }
}
