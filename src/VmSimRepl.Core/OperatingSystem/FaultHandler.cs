namespace VmSimRepl.Core;

/// <summary>Handles a page fault: gives the page the tables that it lacks, and a frame.</summary>
internal sealed class FaultHandler(Machine machine)
{
    private readonly MachineShape _shape = machine.Shape;
    private readonly Monitors _monitors = machine.Monitors;
    private readonly Pager? _pager = machine.Pager;

    /// <summary>
    /// Maps the page of <paramref name="address"/>, unless it is mapped already. On failure nothing has changed.
    /// </summary>
    public void Handle(ulong address)
    {
        WalkStep walk = machine.Mapper.SoundWalk(address);
        _monitors.Report(walk.Kind == EntryKind.Page ? EventKind.NeedlessFault : EventKind.Fault, address);
        if (walk.Kind == EntryKind.Page)
            return;

        var (tables, free) = machine.Mapper.FindRoom(walk, needsFrame: _pager is null);
        Pager.Plan plan = _pager?.PlanFor(walk, free) ?? default;

        // Nothing can fail from here on, and no user code runs until the machine is whole again.
        using (_monitors.Updating())
        {
            machine.Counters[CounterKind.PageFaults]++;
            machine.Counters[CounterKind.LowerTables] += tables.Length;
            WalkStep leaf = machine.Mapper.AddTables(walk, tables, report: true);
            if (_pager is null)
                AddPage(leaf, machine.Allocator.Take(free.GetValueOrDefault()));
            else
                _pager.Bring(leaf, plan);
        }
        if (!plan.AlreadyIn)
            _pager?.TellPolicyOfLoad(plan.Frame);
    }

    /// <summary>
    /// Refuses a range of pages up front if handling its faults one by one would fail part of the way.
    /// </summary>
    public void RequireRoomFor(ulong address, int count)
    {
        Geometry geometry = _shape.Geometry;
        long tablePages = 0,
            frames = 0;
        for (int done = 0; done < count; done += geometry.ClipToPage(address + (uint)done, count - done))
        {
            WalkStep walk = machine.Mapper.SoundWalk(address + (uint)done);
            frames += walk.Kind == EntryKind.Page ? 0 : 1;

            // A missing table is counted at the first of these pages that it would cover.
            for (int level = walk.Level; level < _shape.LastLevel; level++)
            {
                if (done == 0 || walk.Address % (1UL << geometry.ShiftOf(level)) == 0)
                    tablePages += _shape.TablePages(level + 1);
            }
        }
        machine.Allocator.RequireRoom(address, tablePages, frames);
    }

    private void AddPage(in WalkStep leaf, uint frame)
    {
        machine.Memory.Refill(frame, _shape.Geometry.PageSize);
        machine.Mapper.Write(leaf, _shape.Encode(leaf.Level, frame, AccessRights.All));
        _monitors.Report(EventKind.NewPage, _shape.Geometry.PageStart(leaf.Address), frame);
    }
}
