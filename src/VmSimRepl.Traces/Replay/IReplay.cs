namespace VmSimRepl.Traces;

/// <summary>Takes a trace in batches, and then gives one policy's result for a number of frames.</summary>
internal interface IReplay
{
    void Feed(ReadOnlySpan<NumberedReference> batch);

    TraceResult ResultFor(int frames);
}
