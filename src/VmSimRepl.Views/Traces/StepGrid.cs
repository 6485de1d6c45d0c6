namespace VmSimRepl.Views;

/// <summary>What a cell's text means, and so its colour.</summary>
internal enum Tone
{
    Plain,
    Faint,
    Strong,
    Good,
    Bad,
    Caution,
}

internal sealed record GridCell(string Text, Tone Tone = Tone.Plain);

internal sealed record GridRow(string Label, GridCell[] Cells);

/// <summary>The textbook grid that --steps prints: a column for each reference, and a row for each frame.</summary>
internal static class StepGrid
{
    private const int LabelWidth = 8;
    private const ulong LargestDecimalPage = 9999;

    public static IEnumerable<string> Of(ExplainedRun run)
    {
        List<TraceStep> steps = run.Steps.ConvertAll(step => step.Step);
        string heading =
            $"{Ink.Strong(Title(run))}: {Spell.Count(steps.Count(step => step.Faulted), "fault")} "
            + $"in {Spell.Count(steps.Count, "reference")}";
        if (steps.Count == 0)
            return [heading];

        Func<ulong, string> name = Naming(run);
        GridRow Row(string label, Func<TraceStep, GridCell> cell) => new(label, [.. steps.Select(cell)]);
        List<GridRow> rows =
        [
            .. References(run),
            .. from frame in Enumerable.Range(0, run.Frames)
            select Row($"frame {frame}", step => Holding(step, frame, name)),
            Row("fault", step => new(step.Faulted ? "F" : "", Tone.Bad)),
            Row("victim", step => Victim(step, name)),
        ];
        return [heading, .. Bands(rows, LabelWidth, steps.Max(step => name(step.Page).Length) + 2)];
    }

    public static string Title(ExplainedRun run) => $"{run.Policy} with {Spell.Count(run.Frames, "frame")}";

    public static Func<ulong, string> Naming(ExplainedRun run) =>
        Naming(run.Steps.Select(step => step.Step.Page), run.NameOf);

    public static Func<ulong, string> Naming(IEnumerable<ulong> pages, Func<ulong, string?> nameOf)
    {
        bool hex = pages.Any(page => page > LargestDecimalPage);
        return page => nameOf(page) ?? (hex ? $"0x{page:x}" : $"{page}");
    }

    public static IEnumerable<GridRow> References(ExplainedRun run)
    {
        Func<ulong, string> name = Naming(run);
        yield return new("page", [.. run.Steps.Select(step => new GridCell(name(step.Step.Page), Tone.Strong))]);
        if (run.Steps.Exists(step => step.Step.Writes))
            yield return new("write", [.. run.Steps.Select(step => new GridCell(step.Step.Writes ? "w" : ""))]);
    }

    public static GridCell Holding(TraceStep step, int frame, Func<ulong, string> name) =>
        frame >= step.Frames.Count
            ? new(".", Tone.Faint)
            : new(
                name(step.Frames[frame]),
                step.Frames[frame] != step.Page ? Tone.Plain
                    : step.Faulted ? Tone.Bad
                    : Tone.Good
            );

    public static GridCell Victim(TraceStep step, Func<ulong, string> name) =>
        new(step.Victim is { } victim ? name(victim) : "", Tone.Caution);

    /// <summary>Cuts a wide grid into bands that fit the page's width, each after a blank line.</summary>
    public static IEnumerable<string> Bands(List<GridRow> rows, int labelWidth, int width) =>
        from columns in Enumerable
            .Range(0, rows[0].Cells.Length)
            .Chunk(Math.Max(1, (Columns.PageWidth - labelWidth) / width))
        from line in rows.Select(row =>
                Ink.Faint(row.Label)
                + new string(' ', labelWidth - row.Label.Length)
                + string.Concat(columns.Select(column => Painted(row.Cells[column], width)))
            )
            .Prepend("")
        select line.TrimEnd();

    private static string Painted(GridCell cell, int width)
    {
        string text = cell.Text.TrimEnd(),
            painted = cell.Tone switch
            {
                Tone.Faint => Ink.Faint(text),
                Tone.Strong => Ink.Strong(text),
                Tone.Good => Ink.Good(text),
                Tone.Bad => Ink.Bad(text),
                Tone.Caution => Ink.Caution(text),
                _ => text,
            };
        return new string(' ', width - cell.Text.Length) + painted + cell.Text[text.Length..];
    }
}
