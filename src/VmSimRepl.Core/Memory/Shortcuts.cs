namespace VmSimRepl.Core;

/// <summary>
/// Remembers finished walks, so that the next access to a page can skip the tables. Unlike the TLB this is no part
/// of the simulated machine and must never show. One rule ensures that: a write to a real page that a remembered
/// walk has read as a table forgets every shortcut, and no shortcut leads to such a page.
/// </summary>
internal sealed class Shortcuts(HostMemory host, int realPages)
{
    private enum Role : byte { None, Table, Data }

    private readonly Role[] _roles = new Role[realPages];
    private readonly List<uint> _realPagesWithRoles = [];
    private readonly List<uint> _pages = [];

    public HostMemory.PagePointers Pointers => host.Pointers;

    public void Remember(in Walk walk)
    {
        if (HostMemory.TryRead(Pointers, walk.Address, out byte _)) return;

        uint frame = AddressBits.PageStart(walk.RealAddress);
        if (Claim(walk.UpperEntryAddress, Role.Table) && Claim(walk.LowerEntryAddress, Role.Table) && Claim(frame, Role.Data))
        {
            _pages.Add(AddressBits.PageNumber(walk.Address));
            host.Point(AddressBits.PageNumber(walk.Address), frame);
        }
    }

    public void BeforeWriteTo(uint realPage)
    {
        if (_roles[realPage] == Role.Table) ForgetAll();
    }

    public void ForgetAll()
    {
        foreach (uint page in _pages) host.Unpoint(page);
        foreach (uint realPage in _realPagesWithRoles) _roles[realPage] = Role.None;
        _pages.Clear();
        _realPagesWithRoles.Clear();
    }

    // Fails for a page that is both table and data, which only an edited entry can bring about.
    private bool Claim(uint realAddress, Role role)
    {
        uint realPage = AddressBits.PageNumber(realAddress);
        if (_roles[realPage] == Role.None)
        {
            _realPagesWithRoles.Add(realPage);
            _roles[realPage] = role;
        }
        return _roles[realPage] == role;
    }
}
