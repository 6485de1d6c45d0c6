using System.Text.RegularExpressions;

namespace VmSimRepl.Labs;

/// <summary>The one file of a student's that is to be marked.</summary>
/// <param name="Owner">The student.</param>
/// <param name="File">The file; or, if there is none, where it was looked for.</param>
internal sealed partial record HandIn(Owner Owner, Entry File)
{
    private const int MostNamed = 3;

    private static readonly Lazy<HashSet<string>> Ours = new(() =>
        [
            .. Directory
                .EnumerateFiles(Bundled.Workloads, "*", SearchOption.AllDirectories)
                .Select(path => Answers.Squeezed(System.IO.File.ReadAllText(path))),
        ]
    );

    /// <summary>The file as a lab, if it is one.</summary>
    public Lab? Lab { get; init; }

    /// <summary>Why it cannot be marked, if it cannot.</summary>
    public Marking? Refusal { get; init; }

    public string[] Notes { get; init; } = [];

    public bool IsMmu => File.Extension is ".c" or ".csx";

    /// <summary>How sure it is that this is the hand-in, by signs in the order of their weight.</summary>
    private (int IsWork, int Likeness, long Upload) Rank { get; init; }

    private string Text { get; init; } = "";

    public static bool IsNamedMmu(Entry file) => file.Name.ToLowerInvariant() is "mmu.c" or "mmu.csx";

    public static bool IsWork(Entry file, Lab? assignment) => Read(new Owner(""), file, assignment)?.Rank.IsWork > 0;

    public static HandIn Choose(Submission submission, Lab? assignment)
    {
        Owner owner = submission.Owner;
        List<HandIn> found =
        [
            .. submission
                .Files.Select(file => Read(owner, file, assignment))
                .OfType<HandIn>()
                .OrderByDescending(each => each.Rank),
        ];
        if (found is not [var best, ..])
        {
            string wanted = assignment is null ? "MMU or recording" : "copy of the assignment";
            return new(owner, submission.Place)
            {
                Refusal = Marking.Refused(
                    submission.Notes.Count > 0 ? HandInStatus.Unreadable : HandInStatus.Missing,
                    $"There is no {wanted} in it."
                ),
                Notes = [.. submission.Notes],
            };
        }

        HandIn? rival = found.Find(other => other.Rank == best.Rank && other.Text != best.Text);
        if (best.Refusal is null && rival is not null)
            best = best with
            {
                Lab = null,
                Refusal = Marking.Refused(
                    HandInStatus.Ambiguous,
                    $"It could also be {rival.File.Shown}. Grade the one that is meant by itself."
                ),
            };
        List<string> notes = best.File.IsLate ? ["Late.", .. submission.Notes] : [.. submission.Notes];
        string[] passedOver =
        [
            .. from other in found.Skip(1)
            where other.Rank.IsWork > 0 ? other.Text != best.Text : other.File.Upload > best.File.Upload
            select Path.GetFileName(other.File.Shown),
        ];
        if (best.Refusal is null && passedOver.Length > 0)
            notes.Add(
                $"Passed over: {string.Join(", ", passedOver.Take(MostNamed))}"
                    + (passedOver.Length > MostNamed ? ", ..." : ".")
            );
        return best with { Notes = [.. notes, .. best.Notes] };
    }

    /// <returns>Null if it is not the kind of file that is wanted.</returns>
    private static HandIn? Read(Owner owner, Entry file, Lab? assignment)
    {
        var handIn = new HandIn(owner, file);
        if (file.Extension is not (".md" or ".markdown" or ".txt") && !(handIn.IsMmu && assignment is null))
            return null;
        try
        {
            // A pipe has no length either, and might never end.
            TextFile text =
                UserFiles.TargetOf(file.Path).Length == 0 ? throw new InputException($"{file.Path} is empty.")
                : handIn.IsMmu ? TextFile.Read(file.Path, "source file", SourceFile.MaxBytes)
                : LabReader.ReadText(file.Path);
            handIn = handIn with { Text = Answers.Squeezed(text.Text) };
            handIn = handIn.IsMmu ? handIn.AsMmu(text.Text) : handIn.AsLab(text, assignment);
        }
        catch (Exception e) when (e is InputException || UserFiles.IsFileError(e))
        {
            handIn = handIn with { Refusal = Marking.Refused(HandInStatus.Unreadable, file.Reword(e.Message)) };
        }

        // The assignment as it was set, and what `vmsim init` wrote, count only if there is nothing else.
        bool isWork =
            handIn.Rank.Likeness > 0
            && !Ours.Value.Contains(handIn.Text)
            && handIn.Text != Answers.Squeezed(assignment?.File.Text ?? "");
        return handIn with { Rank = handIn.Rank with { IsWork = isWork ? 1 : 0, Upload = file.Upload } };
    }

    private HandIn AsMmu(string text) =>
        this with { Rank = Rank with { Likeness = IsNamedMmu(File) ? 4 : DefinesMmu().IsMatch(text) ? 3 : 0 } };

    private HandIn AsLab(TextFile text, Lab? assignment)
    {
        List<string> slips = [];
        Lab lab = LabReader
            .Parse(
                text,
                File.Path,
                (line, doubt) => slips.Add($"Line {line + 1}: {doubt}"),
                forgiving: assignment is not null
            )
            .RequireSteps();
        if (assignment is null)
            return this with { Lab = lab, Rank = Rank with { Likeness = lab.FrontMatter.Lines is null ? 1 : 2 } };

        // A copy with a step or two missing is as much a copy as a whole one.
        int shared = Counterparts.Shared(assignment, lab),
            likeness =
                (lab.IsAssignment ? 1 : 0) + (shared > 0 ? 1 : 0) + (2 * shared > assignment.Steps.Count ? 1 : 0);
        return likeness == 0
            ? throw new InputException($"{File.Path} is not a copy of the assignment.")
            : this with
            {
                Lab = lab,
                Notes = [.. slips.Take(MostNamed)],
                Rank = Rank with { Likeness = likeness },
            };
    }

    [GeneratedRegex(@"\bmmu_translate\s*\([^;{}()]*\)\s*\{|\bsim\.Mmu\s*=[^=]")]
    private static partial Regex DefinesMmu();
}
