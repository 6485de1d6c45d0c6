namespace VmSimRepl.Core;

/// <summary>The built-in MMU: what the lab asks students to write.</summary>
internal sealed class Mmu(PageTables tables, FaultHandler faults, Monitors monitors)
{
    /// <summary>Walks the tables until the page is there, and returns the real address.</summary>
    public uint Translate(uint address)
    {
        while (true)
        {
            Walk walk = tables.Walk(address);
            monitors.Report(walk);

            // Case 3: a frame backs the page.
            if (walk.Outcome == WalkOutcome.Mapped)
                return walk.RealAddress;

            // Cases 1 and 2: no LPT, or no page. One fault supplies both; then try again.
            faults.Handle(address);
            monitors.Report(EventKind.Retry, address);
        }
    }
}
