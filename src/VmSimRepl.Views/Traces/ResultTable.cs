using static System.FormattableString;
using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Views;

/// <summary>The values that each kind of result shows, and a note of any case of Belady's anomaly.</summary>
internal static class ResultTable
{
    private const int MostAnomalies = 3;

    public static IEnumerable<string> Of(IReadOnlyCollection<TraceResult> results) =>
        results.Count == 0
            ? ResultSheet.Table([RowOf(new TraceResult("", 0, 0, 0, 0, null))]).Take(1)
            : [.. ResultSheet.Table([.. results.Select(RowOf)]), .. Anomalies(results)];

    public static ResultCell[] RowOf(TraceResult result) =>
        [
            new("policy", result.Policy, "policy", result.Policy),
            ResultCell.Count("frames", "frames", result.Frames),
            .. Faults(result.Accesses, result.Faults),
            ResultCell.Count("write-backs", "writebacks", result.WriteBacks),
            .. result.TlbHits is { } hits ? [ResultCell.Count("TLB hits", "tlbHits", hits)] : (ResultCell[])[],
        ];

    public static ResultCell[] RowOf(WindowResult result) =>
        [
            ResultCell.Count("window", "window", result.Window),
            .. Faults(result.Accesses, result.Faults),
            new(">mean size", Invariant($"{result.MeanSize:N2}"), "meanSize", Invariant($"{result.MeanSize:0.0#####}")),
            ResultCell.Count("largest size", "largestSize", result.LargestSize),
        ];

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

    private static ResultCell[] Faults(long accesses, long faults) =>
        [
            ResultCell.Count("accesses", "accesses", accesses),
            ResultCell.Count("faults", "faults", faults),
            new(">fault rate", Invariant($"{100.0 * faults / Math.Max(1, accesses):0.00}%")),
        ];
}
