using static VmSimRepl.Core.AddressBits;

namespace VmSimRepl.Core;

/// <summary>Handles a page fault: gives the page an LPT, if it has none, and a frame.</summary>
internal sealed class FaultHandler(
    RealMemory memory,
    Layout layout,
    PageTables tables,
    Pager? pager,
    Counters counters,
    Monitors monitors
)
{
    /// <summary>
    /// Maps the page of <paramref name="address"/>, unless it is mapped already. On failure nothing has changed.
    /// </summary>
    public void Handle(uint address)
    {
        Walk walk = tables.Walk(address);
        if (walk.Outcome == WalkOutcome.BadEntry)
            throw walk.BadEntryError(memory.Size);
        monitors.Report(walk.Outcome == WalkOutcome.Mapped ? EventKind.NeedlessFault : EventKind.Fault, address);
        if (walk.Outcome == WalkOutcome.Mapped)
            return;

        bool needsTable = walk.Outcome == WalkOutcome.NoLowerTable;
        layout.RequireRoom(address, needsTable ? 1 : 0, frames: 1);
        Pager.Plan plan = pager?.PlanFor(walk) ?? default;

        // Nothing can fail from here on, and no user code runs until the machine is whole again.
        using (monitors.Updating())
        {
            counters[CounterKind.PageFaults]++;
            uint lowerTable = needsTable ? AddLowerTable(walk.UpperEntryAddress) : walk.UpperEntry;
            uint entryAddress = lowerTable + (LowerIndex(address) * EntrySize);
            if (pager is null)
                AddPage(address, entryAddress);
            else
                pager.Bring(address, entryAddress, plan);
        }
        if (!plan.AlreadyIn)
            pager?.TellPolicyOfLoad(plan.Frame);
    }

    /// <summary>
    /// Refuses a range of pages up front if handling its faults one by one would fail part of the way.
    /// </summary>
    public void RequireRoomFor(uint address, int count)
    {
        int newTables = 0,
            newPages = 0;
        for (long page = PageStart(address); page < address + (long)count; page += PageSize)
        {
            Walk walk = tables.Walk((uint)Math.Max(page, address));
            if (walk.Outcome == WalkOutcome.BadEntry)
                throw walk.BadEntryError(memory.Size);
            if (walk.Outcome != WalkOutcome.Mapped)
                newPages++;
            if (walk.Outcome == WalkOutcome.NoLowerTable && (page <= address || walk.LowerIndex == 0))
                newTables++;
        }
        layout.RequireRoom(address, newTables, newPages);
    }

    private uint AddLowerTable(uint upperEntryAddress)
    {
        uint table = layout.TakeTable();
        memory.Refill(table, contents: null);
        memory.WriteEntry(upperEntryAddress, table);
        counters[CounterKind.LowerTables]++;
        monitors.Report(EventKind.NewTable, upperEntryAddress, table);
        return table;
    }

    private void AddPage(uint address, uint entryAddress)
    {
        uint frame = layout.TakeFrame();
        memory.Refill(frame, contents: null);
        memory.WriteEntry(entryAddress, frame);
        monitors.Report(EventKind.NewPage, PageStart(address), frame);
    }
}
