namespace VmSimRepl.Mmus;

internal enum CheckStatus
{
    Passed,
    Failed,
    Skipped,
}

/// <summary>What came of one check.</summary>
/// <param name="Id">Its name for graders.</param>
/// <param name="Title">Its name for people.</param>
/// <param name="Status">Whether it passed.</param>
/// <param name="Symptom">What went wrong.</param>
internal sealed record CheckResult(string Id, string Title, CheckStatus Status, string? Symptom = null)
{
    /// <summary>The failed translation, step by step.</summary>
    public Review? Review { get; init; }

    /// <summary>The line of each of the review's shown steps.</summary>
    public SourceLine?[] StepLines { get; init; } = [];

    /// <summary>
    /// The line of the first wrong step; or else of the exception, the crash or the compiler's error.
    /// </summary>
    public SourceLine? Line { get; init; }

    /// <summary>Only the chief failure has one, since later ones follow from it.</summary>
    public Diagnosis? Diagnosis { get; init; }

    /// <summary>What the MMU and its compiler printed, bounded.</summary>
    public string Printed { get; init; } = "";
}

/// <summary>All the checks of one MMU, the first of which is that it loads.</summary>
/// <param name="Results">In order.</param>
/// <param name="Swapping">Whether their machines swapped.</param>
internal sealed record CheckRun(List<CheckResult> Results, bool Swapping)
{
    public bool Passed => Results.TrueForAll(result => result.Status == CheckStatus.Passed);

    /// <summary>The failure to explain: the simplest translation that failed, or else the file itself.</summary>
    public CheckResult? Chief =>
        Results.Find(result => result.Review is not null)
        ?? Results.Find(result => result.Status == CheckStatus.Failed);
}
