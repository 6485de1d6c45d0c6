namespace VmSimRepl.Scripting;

/// <summary>
/// Output that may differ between releases of vmsim or .NET: compiler messages, stack frames and hints. A recording
/// marks these lines, so that a replay can compare them loosely.
/// </summary>
/// <param name="Files">The file names that may appear in the lines.</param>
/// <param name="Problems">Labels such as "error CS0103", hidden ones too. Empty for a hint, null for frames.</param>
internal sealed record Remark(string[] Files, string[]? Problems = null)
{
    /// <summary>The remark that this thread is printing, if any. A console listener reads this.</summary>
    [field: ThreadStatic]
    public static Remark? BeingPrinted { get; private set; }

    /// <summary>Writes even if there are no lines, to mark where another release might print some.</summary>
    public void Print(IEnumerable<string> lines)
    {
        string text = string.Concat(lines.Select(line => line + Environment.NewLine));
        BeingPrinted = this;
        try
        {
            Console.Error.Write(Ink.OnErrors ? text : Ink.Strip(text));
        }
        finally
        {
            BeingPrinted = null;
        }
    }
}
