namespace VmSimRepl.Core;

/// <summary>One address space: its tables, its regions and its heap.</summary>
internal sealed class SimProcess(int pid, uint root, RegionList regions)
{
    public int Pid => pid;

    /// <summary>The real address of the top table.</summary>
    public uint Root { get; set; } = root;

    public RegionList Regions => regions;

    /// <summary>Null until the first allocation, since most scripts make none.</summary>
    public Heap? Heap { get; set; }
}

/// <summary>The processes, of which one is current. Process 1 starts with one region that allows everything.</summary>
internal sealed class ProcessTable
{
    private readonly Machine _machine;
    private readonly Dictionary<int, SimProcess> _processes = [];
    private int _lastPid;

    public ProcessTable(Machine machine, uint root)
    {
        _machine = machine;
        var everything = new Region(0, machine.Shape.LastPage, AccessRights.All, AccessRights.All, Backing: null);
        Current = Add(root, [everything]);
    }

    public SimProcess Current { get; private set; }

    public IEnumerable<SimProcess> All => _processes.Values.OrderBy(process => process.Pid);

    /// <summary>Whether there has ever been more than one process.</summary>
    public bool HasForked => _lastPid > 1;

    /// <summary>The current process's region that holds a simulated address, if one does.</summary>
    public Region? RegionAt(ulong address) => Current.Regions.Find(_machine.Shape.Geometry.PageNumber(address));

    /// <summary>The page that a fault at the end of a walk would find: one that is waited for, or is shared.</summary>
    public PageContents? PageFor(in WalkStep walk) =>
        _machine.Store.WaitedForBy(walk)
        ?? RegionAt(walk.Address)?.SharedPageAt(_machine.Shape.Geometry.PageNumber(walk.Address));

    public SimProcess Find(Int128 pid) =>
        pid > 0 && pid <= _lastPid && _processes.TryGetValue((int)pid, out SimProcess? process)
            ? process
            : throw new VmSimException(
                FormattableString.Invariant($"There is no process {pid}. sim.Pids lists those that exist.")
            );

    public SimProcess Add(uint root, IEnumerable<Region> regions) =>
        _processes[++_lastPid] = new SimProcess(_lastPid, root, new RegionList(regions));

    public SimProcess Spawn()
    {
        using (_machine.Monitors.Updating())
        {
            uint root = _machine.Mapper.NewTable(level: 0, "a new process");
            _machine.Memory.Tables.Link(root, level: 0);
            return Add(root, []);
        }
    }

    /// <summary>Makes the hardware use another process's tables.</summary>
    public void Switch(SimProcess process)
    {
        if (process == Current)
            return;
        using (_machine.Monitors.Updating())
        {
            (Current, _machine.Tables.Root) = (process, process.Root);
            _machine.Shortcuts.ForgetAll();
            if (_machine.Options.TlbAsids)
                _machine.Tlb?.Asid = process.Pid;
            else
                _machine.Tlb?.Flush();
            _machine.Counters[CounterKind.Switches]++;
            _machine.Monitors.Report(EventKind.Switch, 0, 0, process.Pid);
        }
    }

    public void Kill(SimProcess process)
    {
        if (process == Current)
            throw new VmSimException(
                $"Process {process.Pid} is the current one, which cannot be killed. Switch to another first."
            );
        using (_machine.Monitors.Updating())
        {
            _processes.Remove(process.Pid);
            _machine.Tlb?.RemoveWhere(line => line.Asid == process.Pid && _machine.Options.TlbAsids);
            _machine.Regions.FreeAll(process.Root);
            _machine.Regions.FreeSharedPages(process.Regions.All);
        }
    }
}
