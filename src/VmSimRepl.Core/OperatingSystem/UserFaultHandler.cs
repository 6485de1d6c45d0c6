namespace VmSimRepl.Core;

/// <summary>A user's own fault handler, with limits that stop a wrong one from running for ever.</summary>
internal sealed class UserFaultHandler(Func<AccessResult, bool> function)
{
    private const int MostAttempts = 1000;
    private const int MostDepth = 100;

    private int _depth;

    public Func<AccessResult, bool> Function => function;

    public bool IsRunning => _depth > 0;

    /// <returns>Whether the handler says that it has mended the fault.</returns>
    public bool Ask(Machine machine, ulong address, AccessRights needs, int attempt)
    {
        AccessResult fault = AccessResult.Of(machine, address, needs);
        if (attempt >= MostAttempts)
            throw new VmSimException(
                $"Your OnFault returned true {Spell.Grouped(MostAttempts)} times for {machine.Shape.Hex(address)}, and "
                    + $"the fault is still {fault.Fault}. Return true only once the access can succeed."
            );
        if (_depth == MostDepth)
            throw new VmSimException(
                $"Your OnFault went {MostDepth} faults deep, the last at {machine.Shape.Hex(address)}. sim.Read and "
                    + "sim.Write can fault again; use sim.ReadReal and sim.WriteReal in a handler."
            );

        SimProcess process = machine.Processes.Current;
        long faults = machine.Counters[CounterKind.PageFaults];
        bool isMended;
        _depth++;
        try
        {
            isMended = function(fault);
        }
        finally
        {
            _depth--;
        }

        // The handler's own accesses may have opened a shortcut.
        machine.Shortcuts.Leave();
        if (machine.Processes.Current != process)
            throw new VmSimException(
                $"Your OnFault switched to another process. Switch back to {process.Pid} before it returns."
            );
        bool broughtIn = fault.Fault == FaultKind.Missing && machine.Tables.Walk(address).Kind == EntryKind.Page;
        if (broughtIn && machine.Counters[CounterKind.PageFaults] == faults)
            machine.Counters[CounterKind.PageFaults]++;
        if (isMended)
            machine.Monitors.Report(EventKind.MendedByUser, address);
        return isMended;
    }
}
