namespace VmSimRepl.Traces;

/// <summary>
/// Something that follows a trace batch by batch, and can then say what a policy did with some frames.
/// </summary>
internal interface IReplay
{
    void Feed(ReadOnlySpan<NumberedReference> batch);

    TraceResult ResultFor(int frames);
}
