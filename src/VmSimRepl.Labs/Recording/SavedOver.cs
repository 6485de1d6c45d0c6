namespace VmSimRepl.Labs;

/// <summary>
/// An editor that has not reloaded a recording saves an older text over it. This finds what that has cost, and tells it
/// from steps that the user has edited or deleted further up.
/// </summary>
internal static class SavedOver
{
    /// <param name="lab">The file as it was saved.</param>
    /// <param name="written">All that has been written to it.</param>
    /// <param name="unseen">The last of those, which came after the save before this one.</param>
    /// <returns>The steps beyond the file's last, with the notes around them that it lacks.</returns>
    public static List<LabEntry> Entries(Lab lab, List<LabEntry> written, List<LabEntry> unseen)
    {
        List<StepEntry> steps = [.. written.OfType<StepEntry>()];
        int reached = 0;
        foreach (LabStep step in lab.Steps.TakeWhile(_ => reached < steps.Count))
        {
            // One that is none of ours stands for the next, edited.
            reached = 1 + Math.Max(reached, steps.FindIndex(reached, ours => ours.IsWrittenAs(step, lab.Folder)));
        }

        // A note above the first lost step was there to be edited, unless it is new.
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
