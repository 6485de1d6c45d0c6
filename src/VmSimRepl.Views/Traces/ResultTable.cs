using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>A sweep's results as a table, with a note of any case of Belady's anomaly.</summary>
internal static class ResultTable
{
    private const int MostAnomalies = 3;

    public static IEnumerable<string> Of(IReadOnlyCollection<TraceResult> results)
    {
        bool hasTlb = results.Any(result => result.TlbHits is not null);
        string[] headings =
        [
            "policy",
            ">frames",
            ">accesses",
            ">faults",
            ">fault rate",
            ">write-backs",
            hasTlb ? ">TLB hits" : "",
        ];
        IEnumerable<string[]> rows = results.Select(result =>
            new[]
            {
                result.Policy,
                Grouped(result.Frames),
                Grouped(result.Accesses),
                Grouped(result.Faults),
                FormattableString.Invariant($"{100.0 * result.Faults / Math.Max(1, result.Accesses):0.00}%"),
                Grouped(result.WriteBacks),
                result.TlbHits is { } hits ? Grouped(hits) : "",
            }
        );
        return [.. Columns.Table(headings, rows), .. Anomalies(results)];
    }

    public static IEnumerable<string> Anomalies(IEnumerable<TraceResult> results)
    {
        IReadOnlyList<BeladyAnomaly> anomalies = BeladyAnomaly.FindIn(results);
        foreach (var (fewer, more) in anomalies.Take(MostAnomalies))
        {
            yield return $"{Ink.Caution("Belady's anomaly")}: {fewer.Policy} has {Count(fewer.Faults, "fault")} with "
                + $"{Count(fewer.Frames, "frame")}, but {Grouped(more.Faults)} with {Grouped(more.Frames)}.";
        }
        if (anomalies.Count > MostAnomalies)
            yield return $"It shows in {Count(anomalies.Count - MostAnomalies, "more place")}.";
    }
}
