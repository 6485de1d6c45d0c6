// A linked list whose nodes and pointers live on the simulated heap.
// Usage: linked-list [NODES=1000]
//
// A pointer is only an address kept in memory. Address 0 can mean "none" because the heap never hands it out.
#load "lib/arguments.csx"

long count = Argument(0, 1000, 1, 1_000_000, "linked-list [NODES]");

record struct Node(long Value, uint Next);
const int NodeSize = 16;

uint head = 0;
for (long value = 1; value <= count; value++)
{
    uint node = sim.Alloc(NodeSize);
    sim.Write(node, new Node(value, head));
    head = node;
}
Console.WriteLine($"head at 0x{head:x8}; nodes: {count}, pages: {sim.Stats.PageFaults}");

long sum = 0;
while (head != 0)
{
    Node node = sim.Read<Node>(head);
    sum += node.Value;
    sim.Free(head);
    head = node.Next;
}
Console.WriteLine($"sum of the values: {sum}");
Console.WriteLine($"after freeing them all, Alloc starts again at 0x{sim.Alloc(NodeSize):x8}");
