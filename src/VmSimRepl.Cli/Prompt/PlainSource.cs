namespace VmSimRepl.Cli;

/// <summary>Submissions from a pipe, or from a terminal that cannot edit.</summary>
internal sealed class PlainSource : ISubmissionSource
{
    private readonly PipedLines _lines = new(Console.OpenStandardInput());
    private readonly LineJoiner _joiner;

    /// <param name="console">The session's console, whose input this shares.</param>
    /// <param name="isPerson">False for a pipe, which gets no prompt.</param>
    public PlainSource(ScriptConsole console, bool isPerson)
    {
        console.Input.Source = _lines;
        _joiner = new LineJoiner(_lines, isPerson ? marker => console.WriteAside(marker) : null);
    }

    public string? Next() => _joiner.Next();

    public void Dispose() => _lines.Dispose();
}
