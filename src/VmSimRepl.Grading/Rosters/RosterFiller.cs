namespace VmSimRepl.Grading;

/// <summary>
/// Puts a class's scores in a roster. Where it cannot be sure of the row or the score, it fills nothing.
/// </summary>
/// <param name="warn">Told of each note, each guess, and each hand-in that fills nothing.</param>
internal sealed class RosterFiller(Roster roster, Gradebook book, Action<string> warn)
{
    private const int MostNamed = 5;

    public Dictionary<RosterRow, string> Scores()
    {
        var finder = new RowFinder(roster, book.Rows.ConvertAll(marked => marked.HandIn));
        List<(Row Marked, RosterRow Place)> placed = [];
        foreach (Row marked in book.Rows)
        {
            Fit fit = finder.Find(marked.HandIn);
            if (marked.Note.Length > 0)
                Warn(marked, marked.Note);
            if (fit.Rows.Count > 1)
                Warn(
                    marked,
                    "it fits several rows, so it fills none: "
                        + string.Join("; ", fit.Rows.Take(MostNamed).Select(Name))
                );
            else if (fit.Rows is not [var row])
                Warn(marked, $"it fits no row of {roster.Path}. Its score is {Spell.Points(marked.Score)}.");
            else
            {
                if (fit.IsGuess)
                    Warn(marked, $"it is taken to belong to {Name(row)}.");
                placed.Add((marked, row));
            }
        }
        return (
            from uploads in placed.GroupBy(each => each.Place, each => each.Marked)
            let counted = Counted(uploads.Key, [.. uploads])
            where counted is not null
            select (uploads.Key, Spell.Points(counted.Score))
        ).ToDictionary();
    }

    private static string Name(RosterRow row) =>
        $"line {row.Line} ({string.Join(", ", row.Cells.Where(cell => cell != "").Take(3))})";

    /// <summary>The latest of the hand-ins that fit one row; null if there is no score to put there.</summary>
    private Row? Counted(RosterRow row, List<Row> uploads)
    {
        // Two uploads are the same student's only if their names differ in nothing before the time.
        static (DateTime?, long) When(Row upload) => (UploadTime.Of(upload.HandIn), upload.HandIn.File.Upload);
        static (bool, string, string?) Whose(Row upload) =>
            (When(upload).Item1 is null, UploadTime.NameBefore(upload.Student), upload.HandIn.Owner.Id);
        bool inOrder = uploads.DistinctBy(Whose).Count() == 1;
        List<Row> latest = uploads.FindAll(upload => !inOrder || When(upload) == uploads.Max(When)),
            scored = latest.FindAll(upload => !upload.Marking.WasRefused);
        if (scored.Count == 0)
            Warn(latest[0], $"it could not be marked, so {Name(row)} is left as it is.");
        else if (scored.Count > 1)
        {
            IEnumerable<string> each = scored.Select(upload =>
                $"{upload.HandIn.File.Shown} has {Spell.Points(upload.Score)}"
            );
            warn(
                $"Several hand-ins fit {Name(row)}, and their paths do not show one student's latest, "
                    + $"so it is left as it is: {string.Join(", ", each)}."
            );
        }
        else
        {
            foreach (Row earlier in uploads.Except(latest).Where(upload => !upload.Marking.WasRefused))
                Warn(earlier, $"it is passed over for a later upload, {scored[0].HandIn.File.Shown}.");
            return scored[0];
        }
        return null;
    }

    private void Warn(Row marked, string message) => warn($"{marked.HandIn.File.Shown}: {message}");
}
