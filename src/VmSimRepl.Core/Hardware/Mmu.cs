namespace VmSimRepl.Core;

/// <summary>The built-in MMU: what the lab asks students to write.</summary>
internal sealed class Mmu(PageTables tables, FaultHandler faults, Monitors monitors)
{
    /// <summary>Walks the tables until the page is there and allows the access.</summary>
    /// <returns>The walk's last step; or null if the operating system refuses the access.</returns>
    public WalkStep? Translate(ulong address, AccessRights needs)
    {
        for (int attempt = 0; ; attempt++)
        {
            WalkStep walk = tables.Walk(address);
            monitors.ReportWalk(tables, address);

            // Case 3: a frame backs the page.
            if (walk.Allows(needs))
                return walk;

            // Cases 1 and 2: a table is missing, or the page is. Or a right is. Fault, and then try again.
            if (!faults.Handle(address, needs, attempt))
                return null;
            monitors.Report(EventKind.Retry, address);
        }
    }
}
