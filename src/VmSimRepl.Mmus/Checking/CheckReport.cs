using System.Text.Encodings.Web;
using System.Text.Json;

namespace VmSimRepl.Mmus;

/// <summary>The results of a check, for a student or for a grader's script.</summary>
internal static class CheckReport
{
    private const int MovesAfterFirstWrong = 5;

    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static bool Passed(IEnumerable<CheckResult> results) =>
        results.All(result => result.Status == CheckStatus.Passed);

    /// <summary>The failure to explain: the simplest translation that failed, or else the file itself.</summary>
    public static CheckResult? Chief(List<CheckResult> results) =>
        results.Find(result => result.Review is not null)
        ?? results.Find(result => result.Status == CheckStatus.Failed);

    public static IEnumerable<string> Text(List<CheckResult> results)
    {
        foreach (CheckResult result in results)
        {
            string status = result.Status switch
            {
                CheckStatus.Passed => Ink.Good("ok  "),
                CheckStatus.Failed => Ink.Bad("FAIL"),
                _ => Ink.Faint("skip"),
            };
            yield return $"{status}  {result.Title}";
        }
        yield return "";

        if (Chief(results) is not { } chief)
        {
            yield return Ink.Good($"All {results.Count} checks pass.");
            yield break;
        }
        string subject = chief.Review?.Attempt is { } attempt
            ? $"Your MMU was given {Ink.Strong(Spell.Hex(attempt.Address))}, in {attempt.Situation}. "
            : "";
        foreach (string line in Columns.Wrap(subject + chief.Symptom))
            yield return line;
        if (chief.Review is not { } review)
            yield break;

        yield return "";
        foreach (string line in SideBySide(review))
            yield return line;
        if (review.Diagnosis is null)
            yield break;
        yield return "";
        foreach (string line in Columns.Wrap(review.Diagnosis.Advice))
            yield return line;
    }

    public static string Json(List<CheckResult> results) =>
        JsonSerializer.Serialize(
            new
            {
                passed = Passed(results),
                checks = results.Select(result => new
                {
                    name = result.Id,
                    title = result.Title,
                    passed = result.Status == CheckStatus.Passed,
                    skipped = result.Status == CheckStatus.Skipped,
                    problem = result.Symptom,
                    address = result.Review is { } review ? Spell.Hex(review.Attempt.Address) : null,

                    // Later failures follow from the first, which muddies their evidence.
                    mistake = result == Chief(results) ? result.Review?.Diagnosis?.Kind : null,
                    advice = result == Chief(results) ? result.Review?.Diagnosis?.Advice : null,
                    steps = result.Review is { } failed ? Shown(failed).Select(move => move.ToString()) : null,
                    correctSteps = result.Review?.Correct.Select(move => move.ToString()),
                    firstWrongStep = result.Review?.FirstWrong,
                }),
            },
            Indented
        );

    private static IEnumerable<Move> Shown(Review review) =>
        review.Attempt.Moves.Take(review.FirstWrong + 1 + MovesAfterFirstWrong);

    private static IEnumerable<string> SideBySide(Review review)
    {
        List<string> users = [.. Shown(review).Select(move => move.ToString())];
        if (users.Count < review.Attempt.Moves.Count)
            users.Add("...");
        else if (review.Attempt.Moves is not [.., { Kind: MoveKind.Return }])
            users.Add("(no result)");

        return Columns.Table(
            ["", "your MMU", "", "a correct MMU"],
            Enumerable
                .Range(0, Math.Max(users.Count, review.Correct.Count))
                .Select(i =>
                {
                    string user = users.ElementAtOrDefault(i) ?? "",
                        correct = i < review.Correct.Count ? review.Correct[i].ToString() : "";
                    return i == review.FirstWrong
                        ? new[] { Ink.Bad("->"), Ink.Bad(user), "", Ink.Good(correct) }
                        : ["", user, "", correct];
                })
        );
    }
}
