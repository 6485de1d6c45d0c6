namespace VmSimRepl.Views;

/// <summary>
/// A sweep's results, for programs. Only the command line uses it, so each policy's name is one of ours.
/// </summary>
internal static class ResultExport
{
    public static IEnumerable<string> Csv(IReadOnlyList<TraceResult> results) =>
        [
            string.Join(',', Counts(results[0]).Select(count => count.Name).Prepend("policy")),
            .. results.Select(result =>
                string.Join(',', Counts(result).Select(count => $"{count.Value}").Prepend(result.Policy))
            ),
        ];

    // By hand, because loading a JSON library would take a tenth of a long replay's whole time.
    public static IEnumerable<string> Json(IReadOnlyList<TraceResult> results) =>
        [
            "[",
            .. results.Select(
                (result, i) =>
                    $"  {{\"policy\": \"{result.Policy}\", {string.Join(", ", Counts(result).Select(count => $"\"{count.Name}\": {count.Value}"))}}}"
                    + (i < results.Count - 1 ? "," : "")
            ),
            "]",
        ];

    private static IEnumerable<Count> Counts(TraceResult result)
    {
        yield return new("frames", result.Frames);
        yield return new("accesses", result.Accesses);
        yield return new("faults", result.Faults);
        yield return new("writebacks", result.WriteBacks);
        if (result.TlbHits is { } hits)
            yield return new("tlbHits", hits);
    }

    private sealed record Count(string Name, long Value);
}
