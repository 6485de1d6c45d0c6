namespace VmSimRepl.Traces;

/// <summary>One way of writing references as text. To add a format, subclass this and list it in All.</summary>
internal abstract record TraceFormat(string Name, string Example)
{
    /// <summary>
    /// The table behind detection, --input, help and errors. If two formats match equally many lines, the earlier wins.
    /// </summary>
    public static TraceFormat[] All { get; } =
    [
        new RwFormat(),
        new LsFormat(),
        new PinFormat(),
        new LackeyFormat(),
        new DineroFormat(),
        new AddressesFormat(),
        new ListFormat(),
    ];

    public static TraceFormat[] Nameable => Array.FindAll(All, format => format.CanBeNamed);

    public static string Names => string.Join(", ", Nameable.Select(format => format.Name));

    public Numerals Numerals { get; init; } = Numerals.Hex;

    /// <summary>Whether the "addresses" could really be pages, and are refused if all fall in the first page.</summary>
    public bool MayBePages { get; init; }

    public abstract bool HoldsAddresses { get; }

    /// <summary>How the lines are being read, such as "op and hex address".</summary>
    public abstract string Layout { get; }

    /// <summary>What an error says after it has quoted a line that does not fit.</summary>
    public virtual string BadLineAdvice =>
        $"is not a line of the {Name} format, such as '{Example}'. Mend the line, or name another format with --input.";

    protected virtual bool CanBeNamed => true;

    protected string NumeralsName => Numerals switch
    {
        Numerals.Letters => "lettered",
        Numerals.Decimal => "decimal",
        _ => "hex",
    };

    /// <summary>The format that --input or --columns asks for; null if the content is to decide.</summary>
    public static TraceFormat? ChosenBy(TraceInput input)
    {
        if (input.Format is null)
            return input.Columns is null ? null : new ColumnsFormat(ColumnNames.Parse(input.Columns));
        TraceFormat named = Named(input.Format);
        return input.Columns is null
            ? named
            : throw new InputException($"Give --input {named.Name} or --columns, not both.");
    }

    public static TraceFormat Named(string name) =>
        Array.Find(Nameable, format => format.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"'{name}' is not a trace format. Use one of {Names}.");

    /// <summary>Adds the line's references. If the line does not fit the format, adds none and returns false.</summary>
    public abstract bool TryParse(ReadOnlySpan<byte> line, ReferenceBatch into);

    /// <summary>An optional fast path: takes the chunk's first lines while they have the commonest shape.</summary>
    /// <returns>The number of lines taken.</returns>
    public virtual int TakeUsualLines(ref ReadOnlySpan<byte> chunk, ReferenceBatch into) => 0;

    /// <summary>Whether a last line that has no line ending is only the start of a line.</summary>
    public virtual bool IsCutShort(ReadOnlySpan<byte> line) => false;

    public bool Fits(ReadOnlySpan<byte> line) => TryParse(line, new ReferenceBatch());

    /// <summary>The forms of this format that detection tries, such as with numbers and with letters.</summary>
    public virtual TraceFormat[] Variants(Sample sample) => [this];

    /// <summary>Whether a line that fits is also typical enough to count for this format in detection.</summary>
    public virtual bool IsTypical(byte[] line) => true;

    /// <summary>Fills in details such as the base, once the user has chosen this format.</summary>
    public virtual TraceFormat WhenChosen(Sample sample) => this;

    /// <summary>Fills in those details once detection has picked this format, or refuses an ambiguous trace.</summary>
    public virtual TraceFormat WhenDetected(Sample sample, List<byte[]> typicalLines) => this;
}
