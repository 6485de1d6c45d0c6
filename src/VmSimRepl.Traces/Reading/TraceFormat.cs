namespace VmSimRepl.Traces;

/// <summary>One way of writing references as lines of text.</summary>
/// <param name="name">Its name for --input.</param>
/// <param name="example">A line of it, for messages.</param>
internal abstract class TraceFormat(string name, string example)
{
    /// <summary>Where several formats fit a file equally well, the earliest wins.</summary>
    public static TraceFormat[] All { get; } =
    [
        new RwFormat(),
        new LoadStoreFormat(),
        new LackeyFormat(),
        new DineroFormat(),
        new AddressesFormat(),
        new PagesFormat(),
    ];

    public static string Names => string.Join(", ", All.Select(format => format.Name));

    public string Name => name;

    public string Example => example;

    public static TraceFormat Named(string name) =>
        Array.Find(All, format => format.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"'{name}' is not a trace format. Use one of {Names}.");

    /// <summary>
    /// Adds the line's references; or adds none and returns false, if it is not a line of this format.
    /// </summary>
    public abstract bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into);

    /// <summary>
    /// Takes as many lines as are in the format's most usual shape, if it has a quick way to; returns how many.
    /// </summary>
    public virtual int TakeUsualLines(ref ReadOnlySpan<byte> chunk, ReferenceBatch into) => 0;

    public bool Fits(ReadOnlySpan<byte> line, ReferenceBatch scratch)
    {
        scratch.Count = 0;
        return TryParse(line, scratch);
    }

    /// <summary>Whether the line suggests this format, when the format is not known yet.</summary>
    public virtual bool IsSuggestedBy(ReadOnlySpan<byte> line, ReferenceBatch scratch) => Fits(line, scratch);
}
