namespace VmSimRepl.Core;

/// <summary>The operating system's fault handler. It decides what a fault means, and has it mended.</summary>
internal sealed class FaultHandler(Machine machine)
{
    /// <summary>The user's own handler, which is asked first.</summary>
    public UserFaultHandler? Users { get; set; }

    /// <summary>Why an access cannot use the result of a walk.</summary>
    public FaultKind Classify(in WalkStep walk, AccessRights needs)
    {
        // A valid entry speaks for itself, except that a fork may have taken its right to write.
        AccessRights withheld = machine.Mapper.IsCopyOnWrite(walk) ? AccessRights.Write : AccessRights.None;
        if (walk.Kind == EntryKind.Page)
        {
            return walk.Allows(needs) ? FaultKind.None
                : (walk.Rights | withheld).Has(needs) ? FaultKind.CopyOnWrite
                : FaultKind.Protection;
        }

        // Is the address in a region, and does that allow the access?
        Region? region = machine.Processes.RegionAt(walk.Address);
        if (region is not null && !region.Allows(needs))
            return FaultKind.Protection;

        // Is the page on disk? Then its entry still has its rights. Otherwise this is the page's first use.
        if (machine.Store.WaitedForBy(walk) is not null)
            return (walk.Rights | withheld).Has(needs) ? FaultKind.Missing : FaultKind.Protection;
        return region is null ? FaultKind.Invalid : FaultKind.Missing;
    }

    /// <summary>A fault that the user raises with <c>sim.MapFault</c>. A refusal is a segmentation fault.</summary>
    public void Raise(ulong address)
    {
        AccessRights needs = machine.UserMmu is { IsTranslating: true } mmu ? mmu.Needs : AccessRights.None;
        if (machine.Mapper.SoundWalk(address).Kind == EntryKind.Page)
            machine.Monitors.Report(EventKind.NeedlessFault, address);
        else if (!Handle(address, needs, attempt: 0, asksUser: Users is { IsRunning: false }))
            throw Refusal.Of(machine, address, needs).AsException();
    }

    /// <summary>Handles one fault. If that fails with an exception, nothing has changed.</summary>
    /// <param name="attempt">How many faults the same reference has had already.</param>
    /// <returns>True if the access should try again, and false if it is refused.</returns>
    public bool Handle(ulong address, AccessRights needs, int attempt, bool asksUser = true)
    {
        WalkStep walk = machine.Mapper.SoundWalk(address);
        machine.Monitors.Report(EventKind.Fault, address);
        if (asksUser && Users is { } users)
        {
            if (users.Ask(machine, address, needs, attempt))
                return true;
            walk = machine.Mapper.SoundWalk(address);
        }

        switch (Classify(walk, needs))
        {
            case FaultKind.Invalid or FaultKind.Protection:
                return false;
            case FaultKind.CopyOnWrite:
                machine.Supplier.Unshare(walk);
                return true;
            case FaultKind.Missing:
                machine.Supplier.BringIn(walk);
                return true;
            default:
                // The tables allow the access. If a stale TLB entry does not, the TLB wins.
                return machine.Tlb?.Peek(machine.Shape.Geometry.PageNumber(address))?.Rights.Has(needs) != false;
        }
    }
}
