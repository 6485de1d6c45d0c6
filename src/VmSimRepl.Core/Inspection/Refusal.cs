namespace VmSimRepl.Core;

/// <summary>Why the operating system refuses an access, in words.</summary>
internal sealed record Refusal(int Pid, string Access, string Reason)
{
    public static Refusal Of(Machine machine, ulong address, AccessRights needs)
    {
        WalkStep walk = machine.Tables.Walk(address);
        Region? region = machine.Processes.RegionAt(address);
        bool hasEntry = walk.Kind == EntryKind.Page || machine.Store.WaitedForBy(walk) is not null;
        TlbLine? held = machine.Tlb?.Peek(machine.Shape.Geometry.PageNumber(address));
        string reason =
            machine.Faults.Classify(walk, needs) is not (FaultKind.Invalid or FaultKind.Protection) && held is { } line
                ? $"its TLB entry {Lacks(line.Rights, needs)}"
            : region is not null && !region.Allows(needs) ? $"its region {Lacks(region.Granted, needs)}"
            : hasEntry ? $"its page {Lacks(walk.Rights, needs)}"
            : "it is in no region";
        string verb =
            needs.Has(AccessRights.Write) ? "write"
            : needs.Has(AccessRights.Execute) ? "execute"
            : "read";
        string mode = needs.Has(AccessRights.User) ? " in user mode" : "";
        return new(machine.Processes.Current.Pid, $"{verb} {machine.Shape.Hex(address)}{mode}", reason);
    }

    public VmSimException AsException() =>
        new($"Segmentation fault in process {Pid}: cannot {Access}, because {Reason}.");

    private static string Lacks(AccessRights rights, AccessRights needs) =>
        rights == AccessRights.None ? "allows nothing" : $"does not allow {RightsText.Short(needs & ~rights)}";
}
