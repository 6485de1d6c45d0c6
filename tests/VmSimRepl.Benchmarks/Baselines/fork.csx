// fork PAGES FORKS: fills PAGES pages, and forks FORKS children that each write to 16 of them and end.
long pages = long.Parse(Args[0]), forks = long.Parse(Args[1]);
for (long page = 0; page < pages; page++)
    sim.Write(page * 4096, page);
for (long round = 0; round < forks; round++)
{
    int child = sim.Fork();
    sim.Switch(child);
    for (long write = 0; write < 16; write++)
        sim.Write((round * 16 + write) * 37 % pages * 4096, 0L);
    sim.Switch(1);
    sim.Kill(child);
}

// The total shows that no child's write reached the parent.
Console.WriteLine(Enumerable.Range(0, (int)pages).Sum(page => sim.Read<long>(page * 4096L)));
