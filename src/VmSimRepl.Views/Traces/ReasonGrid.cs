namespace VmSimRepl.Views;

/// <summary>The grid that --explain and a lab's web page show: the frames, with the reason for each victim.</summary>
internal sealed record ReasonGrid(string Title, string Totals, List<GridRow> Rows, string[] Key)
{
    public static ReasonGrid Of(ExplainedRun run) =>
        run.Steps is [.., { Pool: var last }]
            ? new(StepGrid.Title(run), TotalsOf(run), [.. RowsOf(run, last)], KeyOf(last, HasWrites(run)))
            : new(StepGrid.Title(run), TotalsOf(run), [], []);

    public IEnumerable<string> Lines() =>
        Rows.Count == 0
            ? [$"{Ink.Strong(Title)}: {Totals}"]
            :
            [
                .. Columns.Wrap($"{Title}: {Totals}").Select(Ink.Strong),
                .. StepGrid.Bands(
                    Rows,
                    Rows.Max(row => row.Label.Length) + 1,
                    Rows.Max(row => row.Cells.Max(cell => cell.Text.Length)) + 1
                ),
                "",
                .. Key.SelectMany(line => Columns.Wrap(line)),
            ];

    private static bool HasWrites(ExplainedRun run) => run.Steps.Exists(step => step.Step.Writes);

    private static IEnumerable<GridRow> RowsOf(ExplainedRun run, PoolReading last)
    {
        // The marks * and + stand to the right of a cell's text, so every cell leaves room for them.
        int room = (last.ReadsReferenced ? 1 : 0) + (HasWrites(run) ? 1 : 0);
        GridCell Marked(GridCell cell, string marks) => cell with { Text = cell.Text + marks.PadRight(room) };
        GridRow Row(string label, Func<ExplainedStep, GridCell> cell, Func<ExplainedStep, string>? marks = null) =>
            new(label, [.. run.Steps.Select(step => Marked(cell(step), marks?.Invoke(step) ?? ""))]);

        Func<ulong, string> name = StepGrid.Naming(run);
        IEnumerable<int> frames = Enumerable.Range(0, last.Frames.Length);
        foreach (GridRow row in StepGrid.References(run))
            yield return row with { Cells = Array.ConvertAll(row.Cells, cell => Marked(cell, "")) };
        foreach (int frame in frames)
            yield return Row($"frame {frame}", step => WithHand(step, frame, name), step => Bits(step.Pool, frame));
        yield return Row("result", step => step.Step.Faulted ? new("F", Tone.Bad) : new("hit", Tone.Good));
        yield return Row("victim", step => StepGrid.Victim(step.Step, name), step => step.WroteBack ? "+" : "");
        foreach (int frame in last.Measure is null ? [] : frames)
            yield return Row($"f{frame} {last.Measure}", step => Measured(step.Pool, frame));
        foreach (int place in last.Frames[0].Place is null ? [] : frames)
            yield return Row(place == 0 ? "next out" : "then", step => Queued(step.Pool, place, name));
        if (run.Steps[0].TlbHit is not null)
            yield return Row("TLB", step => step.TlbHit == true ? new("hit", Tone.Good) : new("miss", Tone.Faint));
    }

    private static GridCell WithHand(ExplainedStep step, int frame, Func<ulong, string> name)
    {
        GridCell cell = StepGrid.Holding(step.Step, frame, name);
        return step.Pool.Hand == frame ? cell with { Text = ">" + cell.Text } : cell;
    }

    private static string Bits(PoolReading pool, int frame) =>
        pool.Frames.ElementAtOrDefault(frame) is { } held
            ? (pool.ReadsReferenced && held.Referenced ? "*" : "") + (held.Dirty ? "+" : "")
            : "";

    private static GridCell Measured(PoolReading pool, int frame) =>
        new(pool.Frames.ElementAtOrDefault(frame)?.Value ?? "");

    private static GridCell Queued(PoolReading pool, int place, Func<ulong, string> name) =>
        new(Array.Find(pool.Frames, held => held.Place == place) is { } held ? name(held.Page) : "");

    private static string[] KeyOf(PoolReading pool, bool hasWrites)
    {
        string marks =
            (pool.Hand is null ? "" : "> hand, ")
            + (pool.ReadsReferenced ? "* referenced, " : "")
            + (hasWrites ? "+ dirty, " : "");
        string[] key =
        [
            $"The state after each reference: {marks}F fault.",
            pool.Measure is null ? "" : $"The row \"f0 {pool.Measure}\" is for the page in frame 0, and so on.",
            pool.Rule,
        ];
        return Array.FindAll(key, line => line.Length > 0);
    }

    private static string TotalsOf(ExplainedRun run)
    {
        string Count(Func<ExplainedStep, bool> happened, string noun) => Spell.Count(run.Steps.Count(happened), noun);
        return $"{Count(step => step.Step.Faulted, "fault")} and {Count(step => !step.Step.Faulted, "hit")} in "
            + (run.Length > run.Steps.Count ? $"the first {run.Steps.Count} of " : "")
            + Spell.Count(run.Length, "reference")
            + (HasWrites(run) ? $"; {Count(step => step.WroteBack, "write-back")}" : "")
            + (run.Steps is [{ TlbHit: not null }, ..] ? $"; {Count(step => step.TlbHit == true, "TLB hit")}" : "");
    }
}
