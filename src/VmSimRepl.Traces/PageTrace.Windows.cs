namespace VmSimRepl.Traces;

// The textbook's working set, for --window.
public sealed partial class PageTrace
{
    /// <summary>
    /// Follows the working set, which is the pages of the last N references, for each window N. A reference faults if
    /// its page is not among the previous N references.
    /// </summary>
    /// <param name="windows">Numbers of references, such as <c>[2, 3]</c> or <c>Enumerable.Range(1, 20)</c>.</param>
    public IReadOnlyList<WindowResult> RunWindows(params IEnumerable<int> windows) =>
        RunWindows(windows, progress: null);

    /// <summary>
    /// The working set after each reference of a short trace: what <c>DumpWindowSteps</c> prints, as data.
    /// </summary>
    /// <param name="window">The number of references in the window.</param>
    public IReadOnlyList<WindowStep> WindowSteps(int window)
    {
        RequireWindows([window]);
        ulong[] pages = [.. ForSteps()._batches.SelectMany(batch => batch.ToArray()).Select(each => each.Page)];
        ulong[] WindowBefore(int at) => pages[Math.Max(0, at - window)..at];
        return
        [
            .. pages.Select((page, at) =>
                new WindowStep(page, !WindowBefore(at).Contains(page), [.. WindowBefore(at + 1).Distinct().Order()])
            ),
        ];
    }

    internal IReadOnlyList<WindowResult> RunWindows(IEnumerable<int> windows, Action<string, long>? progress)
    {
        var sets = new WorkingSets(RequireWindows([.. windows.Take(TraceLimits.SeparateRuns + 1)]));
        var pages = new PageIds(_info);
        long done = 0;
        foreach (ReadOnlyMemory<Reference> batch in _batches)
        {
            // Ctrl+C interrupts the script's thread, and a thread notices that only when it sleeps.
            Thread.Sleep(0);
            progress?.Invoke("Replaying", done);
            sets.Feed(pages.Number(batch.Span).Span);
            done += batch.Length;
        }
        Summarise(done, pages);
        return sets.Results();
    }

    private static int[] RequireWindows(int[] windows) =>
        windows.Length is 0 or > TraceLimits.SeparateRuns
            ? throw new InputException($"Give from 1 to {Spell.Grouped(TraceLimits.SeparateRuns)} windows.")
        : windows.Min() < 1
            ? throw new InputException($"A window cannot have {Spell.Plain(windows.Min())} references. Use 1 or more.")
        : windows;
}
