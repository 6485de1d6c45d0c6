namespace VmSimRepl.Traces;

/// <summary>One way of writing references as lines of text.</summary>
/// <param name="Name">Its name, for --input and for messages.</param>
/// <param name="Example">A line of it, for messages.</param>
internal abstract record TraceFormat(string Name, string Example)
{
    public static RowFormat Rw { get; } = new("rw", "0041f7a0 R", [Column.Address, Column.Op]);

    public static RowFormat Ls { get; } = new("ls", "l 0x1fffff58", [Column.Op, Column.Address]) { MoreCells = 1 };

    public static RowFormat Pin { get; } =
        new("pinatrace", "0x400100: R 0x7000", [Column.Other, Column.Op, Column.Address]) { MoreCells = 2 };

    public static LackeyFormat Lackey { get; } = new();

    public static RowFormat Dinero { get; } =
        new("dinero", "2 408ed4", [Column.Op, Column.Address]) { MoreCells = int.MaxValue, Ops = Ops.Dinero };

    public static RowFormat Addresses { get; } = new("addresses", "16916 or 0x4214", [Column.Address]);

    public static ListFormat Pages { get; } = new("pages", "7, 0, 1, 2");

    /// <summary>Those that --input names.</summary>
    public static TraceFormat[] All { get; } = [Rw, Ls, Lackey, Dinero, Addresses, Pages];

    public static string Names => string.Join(", ", All.Select(format => format.Name));

    public Numerals Numerals { get; init; } = Numerals.Hex;

    /// <summary>
    /// What to tell the user if every address falls in the first page; null if they are surely addresses.
    /// </summary>
    public string? OtherReadings { get; init; }

    public abstract bool HoldsAddresses { get; }

    /// <summary>Such as "op and hex address".</summary>
    public abstract string Layout { get; }

    protected string NumeralsName => Numerals switch
    {
        Numerals.Letters => "lettered",
        Numerals.Decimal => "decimal",
        _ => "hex",
    };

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

    public bool Fits(ReadOnlySpan<byte> line) => TryParse(line, new ReferenceBatch());
}
