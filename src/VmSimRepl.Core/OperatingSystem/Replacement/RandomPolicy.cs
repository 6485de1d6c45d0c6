namespace VmSimRepl.Core;

/// <summary>Evicts frame <c>random() % frames</c>, so a C program with the same seed gets the same answer.</summary>
internal sealed class RandomPolicy(long seed) : IIgnoresHits, IShowsState
{
    private readonly GlibcRandom _random = new(seed);

    public int ChooseVictim(FrameTable frames) => _random.Next() % frames.Count;

    public PolicyState StateOf(FrameTable frames) => new("Any page may go, by chance.");
}
