namespace VmSimRepl.Views;

/// <summary>The textbook's grid: a column for each reference, a row for each frame.</summary>
internal static class StepGrid
{
    private const int LabelWidth = 8;
    private const ulong LargestDecimalPage = 9999;

    public static IEnumerable<string> Of(
        IReadOnlyList<TraceStep> steps,
        int frames,
        string policy,
        Func<ulong, string?> nameOf
    )
    {
        yield return $"{Ink.Strong($"{policy} with {Spell.Count(frames, "frame")}")}: "
            + $"{Spell.Count(steps.Count(step => step.Faulted), "fault")} in {Spell.Count(steps.Count, "reference")}";
        if (steps.Count == 0)
            yield break;

        bool hex = steps.Any(step => step.Page > LargestDecimalPage);
        string Name(ulong page) => nameOf(page) ?? (hex ? $"0x{page:x}" : $"{page}");
        int width = steps.Max(step => Name(step.Page).Length) + 2;

        foreach (TraceStep[] band in steps.Chunk(Math.Max(1, (Columns.PageWidth - LabelWidth) / width)))
        {
            string Row(string label, Func<TraceStep, string> cell) =>
                (
                    Ink.Faint(label)
                    + new string(' ', LabelWidth - label.Length)
                    + string.Concat(
                        band.Select(cell).Select(text => new string(' ', width - Columns.Width(text)) + text)
                    )
                ).TrimEnd();

            yield return "";
            yield return Row("page", step => Ink.Strong(Name(step.Page)));
            if (steps.Any(step => step.Writes))
                yield return Row("write", step => step.Writes ? "w" : "");
            foreach (int frame in Enumerable.Range(0, frames))
            {
                yield return Row($"frame {frame}", step => frame >= step.Frames.Count ? Ink.Faint(".")
                    : step.Frames[frame] != step.Page ? Name(step.Frames[frame])
                    : step.Faulted ? Ink.Bad(Name(step.Page))
                    : Ink.Good(Name(step.Page)));
            }
            yield return Row("fault", step => step.Faulted ? Ink.Bad("F") : "");
            yield return Row("victim", step => step.Victim is { } victim ? Ink.Caution(Name(victim)) : "");
        }
    }
}
