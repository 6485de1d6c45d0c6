namespace VmSimRepl.Labs;

/// <summary>What came of running one step.</summary>
/// <param name="Outcome">How it ended.</param>
/// <param name="Output">What it printed, with its folder written as <c>.</c></param>
/// <param name="Verbatim">
/// The same with the folder spelled out, as release 1.0 kept it; null if that is no different.
/// </param>
/// <param name="Input">The lines that it read.</param>
/// <param name="Sources">The source files that it looked for.</param>
internal sealed record StepResult(
    Outcome Outcome,
    Transcript Output,
    Transcript? Verbatim,
    string Input,
    SourceUse[] Sources
)
{
    /// <summary>
    /// The echo of its final value or, if it has none, all that it printed: what a question asks for.
    /// </summary>
    public string Value { get; init; } = "";

    /// <summary>Whether it, or a step before it, has drawn on <c>Variant</c>.</summary>
    public bool IsOfVariant { get; init; }

    public static StepResult Unfinished(Ending ending) => new(new Outcome(ending), Transcript.Empty, null, "", []);

    public bool Printed(string expected) =>
        OutputComparison.Matches(expected, Output) || (Verbatim is { } old && OutputComparison.Matches(expected, old));
}
