namespace VmSimRepl.Scripting;

/// <summary>
/// Lines of ours that another compiler, runtime or release may print differently: the compiler's problems, or the
/// places or the hint under an error. Whoever copies the console can tell them from the program's own output.
/// </summary>
/// <param name="Files">The names that its places can have.</param>
/// <param name="Problems">
/// Each problem, shown or not, as in "error CS0103"; none for a hint, and null for places.
/// </param>
internal sealed record Remark(string[] Files, string[]? Problems = null)
{
    /// <summary>The remark whose whole text this thread is writing.</summary>
    [field: ThreadStatic]
    public static Remark? BeingPrinted { get; private set; }

    /// <summary>Writes even no lines, which marks the place where some could be.</summary>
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
