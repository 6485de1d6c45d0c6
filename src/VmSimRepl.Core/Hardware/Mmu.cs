namespace VmSimRepl.Core;

/// <summary>The built-in MMU: what the lab asks students to write.</summary>
internal sealed class Mmu(PageTables tables, FaultHandler faults, Monitors monitors)
{
    /// <summary>Walks the tables until the page is there, and returns the walk's last step.</summary>
    public WalkStep Translate(ulong address)
    {
        while (true)
        {
            WalkStep walk = tables.Walk(address);
            monitors.ReportWalk(tables, address);

            // Case 3: a frame backs the page.
            if (walk.Kind == EntryKind.Page)
                return walk;

            // Cases 1 and 2: a table is missing, or the page is. One fault supplies both; then try again.
            faults.Handle(address);
            monitors.Report(EventKind.Retry, address);
        }
    }
}
