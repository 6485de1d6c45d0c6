namespace VmSimRepl.Traces;

/// <summary>A hex address, then R or W. This is the format that --save-trace writes.</summary>
internal sealed record RwFormat() : RowFormat("rw", "0041f7a0 R", [Column.Address, Column.Op]);
