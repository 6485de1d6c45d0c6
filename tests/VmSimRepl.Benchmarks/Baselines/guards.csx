// The walk's inner loop in a script, which is guarded, or in a library, which is not. Usage: guards.csx script|library
#r "unguarded/out/unguarded.dll"

static void Traverse(uint array, uint length)
{
    ulong sum = 0;
    for (uint i = 0; i < length; i++) sim.Write(array + i * 8, sum += sim.Read<ulong>(array + i * 8));
}

Action<uint, uint> traverse = Args[0] == "script" ? Traverse : Unguarded.Traverse;
for (uint i = 0; i < 1_000_000; i++) sim.Write(i * 8, (ulong)i);
for (int pass = 0; pass < 500; pass++) traverse(0, 1_000_000);
Console.WriteLine(sim.Read<long>(999_999 * 8));
