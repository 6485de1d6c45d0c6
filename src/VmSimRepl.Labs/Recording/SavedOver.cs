namespace VmSimRepl.Labs;

/// <summary>
/// Finds what was lost when an editor saved an older text of a recording over the newer one. Only steps at the end
/// count as lost: the user may have edited or deleted earlier ones on purpose.
/// </summary>
internal static class SavedOver
{
    /// <param name="written">All the entries that we have written to the file.</param>
    /// <param name="unseen">The entries that we wrote after the user's previous save.</param>
    /// <returns>The steps that are missing from the file's end, with the missing notes around them.</returns>
    public static List<LabEntry> Entries(Lab lab, List<LabEntry> written, List<LabEntry> unseen)
    {
        List<StepEntry> steps = [.. written.OfType<StepEntry>()];
        int reached = 0;
        foreach (LabStep step in lab.Steps.TakeWhile(_ => reached < steps.Count))
        {
            // A step in the file that matches none of ours is taken for our next step, edited by the user.
            reached = 1 + Math.Max(reached, steps.FindIndex(reached, ours => ours.IsWrittenAs(step, lab.Folder)));
        }

        // If a note above the first lost step is missing, the user changed it on purpose, unless they never saw it.
        int afterKept = reached == 0 ? 0 : written.IndexOf(steps[reached - 1]) + 1,
            firstLost = reached < steps.Count ? written.IndexOf(steps[reached]) : written.Count;
        return
        [
            .. written[afterKept..firstLost].Intersect(unseen).Concat(written[firstLost..]).Where(entry =>
                entry is not ProseEntry note
                || !lab.File.Text.Contains(note.Markdown.Split('\n')[0], StringComparison.Ordinal)
            ),
        ];
    }
}
