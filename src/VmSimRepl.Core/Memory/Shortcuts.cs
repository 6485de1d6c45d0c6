namespace VmSimRepl.Core;

/// <summary>
/// Remembers finished walks, so that the next access to a page can skip the tables. Unlike the TLB this is no part
/// of the simulated machine and must never show. One rule ensures that: a write to a real page that a remembered
/// walk has read as a table forgets every shortcut, and no shortcut leads to such a page.
/// </summary>
internal sealed class Shortcuts(HostMemory host, int realPages)
{
    private enum Role : byte
    {
        None,
        Table,
        Data,
    }

    private readonly Role[] _roles = new Role[realPages];

    // Of int, because .NET ships List<int> precompiled and would compile List<uint> at every start.
    private readonly List<int> _realPagesWithRoles = [];
    private readonly List<int> _pages = [];

    public HostMemory.PagePointers Pointers => host.Pointers;

    public void Remember(in Walk walk)
    {
        if (host.IsPointed(AddressBits.PageNumber(walk.Address)))
            return;

        uint frame = AddressBits.PageStart(walk.RealAddress);
        if (
            Claim(walk.UpperEntryAddress, Role.Table)
            && Claim(walk.LowerEntryAddress, Role.Table)
            && Claim(frame, Role.Data)
        )
        {
            _pages.Add((int)AddressBits.PageNumber(walk.Address));
            host.Point(AddressBits.PageNumber(walk.Address), frame);
        }
    }

    public void BeforeWriteTo(uint realPage)
    {
        if (_roles[realPage] == Role.Table)
            ForgetAll();
    }

    public void ForgetAll()
    {
        foreach (int page in _pages)
            host.Unpoint((uint)page);
        foreach (int realPage in _realPagesWithRoles)
            _roles[realPage] = Role.None;
        _pages.Clear();
        _realPagesWithRoles.Clear();
    }

    // Fails for a page that is both table and data, which only an edited entry can bring about.
    private bool Claim(uint realAddress, Role role)
    {
        uint realPage = AddressBits.PageNumber(realAddress);
        if (_roles[realPage] == Role.None)
        {
            _realPagesWithRoles.Add((int)realPage);
            _roles[realPage] = role;
        }
        return _roles[realPage] == role;
    }
}
