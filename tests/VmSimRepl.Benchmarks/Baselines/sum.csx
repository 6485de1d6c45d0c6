// sum START: writes a million longs from the hex address START, and adds them up 200 times.
static long Pass(long start)
{
    long total = 0;
    for (long at = start; at < start + 8_000_000; at += 8)
        total += sim.Read<long>(at);
    return total;
}

long first = Convert.ToInt64(Args[0], 16);
for (int i = 0; i < 1_000_000; i++)
    sim.Write(first + 8L * i, (long)i);
Console.WriteLine(Enumerable.Range(0, 200).Sum(_ => Pass(first)));
