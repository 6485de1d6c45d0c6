namespace VmSimRepl.Views;

/// <summary>
/// A sweep's results as CSV or JSON. Nothing needs escaping: only the command line calls this, so every policy has a
/// built-in name.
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

    // Written by hand, because loading a JSON library would add a tenth to the time of a long replay.
    public static IEnumerable<string> Json(IReadOnlyList<TraceResult> results) =>
        ["[", .. results.Select((result, i) => $"  {{{Fields(result)}}}{(i < results.Count - 1 ? "," : "")}"), "]"];

    private static string Fields(TraceResult result) =>
        $"\"policy\": \"{result.Policy}\""
        + string.Concat(Counts(result).Select(count => $", \"{count.Name}\": {count.Value}"));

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
