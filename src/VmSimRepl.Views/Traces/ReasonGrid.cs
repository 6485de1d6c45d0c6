namespace VmSimRepl.Views;

/// <summary>The grid of frames with the reason for each victim, for a terminal or the page.</summary>
/// <param name="Title">The policy and the number of frames.</param>
/// <param name="Totals">The counts.</param>
/// <param name="Rows">Each has a cell for each reference. The spaces in a cell only align it.</param>
/// <param name="Key">How to read it, and the policy's rule.</param>
internal sealed record ReasonGrid(string Title, string Totals, List<GridRow> Rows, string[] Key)
{
    public static ReasonGrid Of(ExplainedRun run)
    {
        if (run.Steps is not [.., { Pool: var pool }])
            return new(StepGrid.Title(run), TotalsOf(run), [], []);

        Func<ulong, string> name = StepGrid.Naming(run);
        bool hasDirty = run.Steps.Exists(step => step.Step.Writes),
            hasQueue = pool.Frames[0].Place is not null;
        int flags = (pool.ReadsReferenced ? 1 : 0) + (hasDirty ? 1 : 0);

        // The marks of the bits hang out to the right of each column.
        GridCell Marked(GridCell cell, string marks = "") => cell with { Text = cell.Text + marks.PadRight(flags) };
        GridRow Row(string label, Func<ExplainedStep, GridCell> cell) =>
            new(label, [.. run.Steps.Select(step => Marked(cell(step)))]);
        GridRow Frame(int frame) =>
            new(
                $"frame {frame}",
                [
                    .. from step in run.Steps
                    let held = step.Pool.Frames.ElementAtOrDefault(frame)
                    let cell = StepGrid.Holding(step.Step, frame, name)
                    select Marked(
                        cell with
                        {
                            Text = (step.Pool.Hand == frame ? ">" : "") + cell.Text,
                        },
                        (pool.ReadsReferenced && held?.Referenced == true ? "*" : "") + (held?.Dirty == true ? "+" : "")
                    ),
                ]
            );
        GridRow Value(int frame) =>
            Row($"f{frame} {pool.Measure}", step => new(step.Pool.Frames.ElementAtOrDefault(frame)?.Value ?? ""));
        GridRow Queued(int place) =>
            Row(place == 0 ? "next out" : "then", step =>
                new(Array.Find(step.Pool.Frames, held => held.Place == place) is { } held ? name(held.Page) : "")
            );

        int[] used = [.. Enumerable.Range(0, pool.Frames.Length)];
        List<GridRow> rows =
        [
            .. StepGrid.References(run).Select(row => row with { Cells = [.. row.Cells.Select(cell => Marked(cell))] }),
            .. used.Select(Frame),
            Row("result", step => step.Step.Faulted ? new("F", Tone.Bad) : new("hit", Tone.Good)),
            new(
                "victim",
                [
                    .. run.Steps.Select(step =>
                        Marked(
                            new(step.Step.Victim is { } victim ? name(victim) : "", Tone.Caution),
                            step.WroteBack ? "+" : ""
                        )
                    ),
                ]
            ),
            .. pool.Measure is null ? [] : used.Select(Value),
            .. hasQueue ? used.Select(Queued) : [],
        ];
        if (run.Steps[0].TlbHit is not null)
            rows.Add(Row("TLB", step => step.TlbHit == true ? new("hit", Tone.Good) : new("miss", Tone.Faint)));

        string?[] marks =
        [
            pool.Hand is null ? null : "> hand",
            pool.ReadsReferenced ? "* referenced" : null,
            hasDirty ? "+ dirty" : null,
            "F fault",
        ];
        string[] key =
        [
            $"The state after each reference: {string.Join(", ", marks.OfType<string>())}.",
            pool.Measure is null ? "" : $"The row \"f0 {pool.Measure}\" is for the page in frame 0, and so on.",
            pool.Rule,
        ];
        return new(StepGrid.Title(run), TotalsOf(run), rows, Array.FindAll(key, line => line.Length > 0));
    }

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

    private static string TotalsOf(ExplainedRun run)
    {
        string Count(Func<ExplainedStep, bool> happened, string noun) => Spell.Count(run.Steps.Count(happened), noun);
        return $"{Count(step => step.Step.Faulted, "fault")} and {Count(step => !step.Step.Faulted, "hit")} in "
            + (run.Length > run.Steps.Count ? $"the first {run.Steps.Count} of " : "")
            + Spell.Count(run.Length, "reference")
            + (run.Steps.Exists(step => step.Step.Writes) ? $"; {Count(step => step.WroteBack, "write-back")}" : "")
            + (run.Steps is [{ TlbHit: not null }, ..] ? $"; {Count(step => step.TlbHit == true, "TLB hit")}" : "");
    }
}
