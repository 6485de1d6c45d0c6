namespace VmSimRepl.Traces;

/// <summary>A table whose columns are named by --columns or by a header row.</summary>
internal sealed record ColumnsFormat : RowFormat
{
    public ColumnsFormat(Column[] columns)
        : base(Name: "", Example: "", columns) => Ops = Ops.Any;

    /// <summary>The header row's line number, counted from 1 after --skip; 0 if there is no header row.</summary>
    public int HeaderLine { get; init; }

    public override string BadLineAdvice =>
        $"does not fit the columns {ColumnNames.Spelled(Columns)}. Mend the line, or give other --columns.";

    // Takes the separator that fits most lines. The list is reversed so that AnyGap wins a tie.
    public override TraceFormat WhenChosen(Sample sample)
    {
        var tables = Cells.Separators.Reverse().Select(separator => this with { Separator = separator });
        return (tables.MaxBy(table => sample.Fitting(table).Count) ?? this).WithBase(sample);
    }
}
