using System.Text.Json;
using System.Text.Json.Serialization;

namespace VmSimRepl.Grading;

/// <summary>The results.json of one submission. Students see it at once, so it has no right answers.</summary>
internal static class Gradescope
{
    // A test with no visibility of its own follows the assignment's setting on Gradescope.
    private static readonly JsonSerializerOptions WithoutNulls = new(CheckReport.Indented)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static string Of(Row row) =>
        Results(row.Score, row.NoteOn(row.Marking.Marks.Where(mark => !mark.IsHidden)), row.Marking.Marks);

    /// <summary>
    /// Gradescope shows nothing of a file that lacks a score, so the text has to say that this 0 is not a mark. Only
    /// the reason's first line is shown, because the rest may be a hidden step's output.
    /// </summary>
    public static string OfFailure(string reason) =>
        Results(
            0,
            $"Your work was NOT marked, because the grader failed. Tell your instructor: {reason.Split('\n')[0]}",
            []
        );

    private static string Results(decimal score, string output, Mark[] marks) =>
        JsonSerializer.Serialize(
            new
            {
                score,
                output,
                output_format = "text",
                test_output_format = "text",
                tests = marks.Select(mark => new
                {
                    name = $"{mark.Name}: {mark.Title}",
                    score = mark.Score,
                    max_score = mark.Max,
                    status = mark.Remark.Length == 0 ? "passed" : "failed",
                    output = mark.IsHidden ? $"{mark.Remark}\n{mark.Note}".TrimEnd() : mark.Remark,
                    visibility = mark.IsHidden ? "after_published" : null,
                }),
            },
            WithoutNulls
        );
}
