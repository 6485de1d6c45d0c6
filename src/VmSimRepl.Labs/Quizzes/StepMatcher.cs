using System.Collections.Concurrent;
using static VmSimRepl.Labs.Answers;

namespace VmSimRepl.Labs;

/// <summary>
/// Finds an assignment's steps in a student's copy of it, where any may have been rewritten, moved or deleted. Each
/// step is matched at most once, on either side.
/// </summary>
internal sealed class StepMatcher(Lab assignment)
{
    private const int MostCompared = 1000;

    private readonly ConcurrentDictionary<StepKind, List<Traits>> _wanted = new();

    /// <summary>The assignment's tasks, each with the names that it declares.</summary>
    public IEnumerable<(LabStep Step, HashSet<string> Declared)> Tasks =>
        Wanted(StepKind.Task).Select(task => (task.Step, task.Declared));

    /// <returns>For each of the assignment's steps of one kind, its step in the copy, if it has one.</returns>
    public Dictionary<LabStep, LabStep> Find(Lab copy, StepKind kind)
    {
        List<Traits> wanted = Wanted(kind),
            offered = TraitsOf(copy, kind);
        var likeliestFirst =
            from ours in wanted.Index()
            from theirs in offered.Index()
            let inSamePlace = wanted.Count == offered.Count && ours.Index == theirs.Index
            let likeness = Likeness(ours.Item, theirs.Item) + (inSamePlace ? 1 : 0)
            where likeness > 0
            orderby likeness descending
            select (Ours: ours.Item.Step, Theirs: theirs.Item.Step);

        Dictionary<LabStep, LabStep> found = [];
        HashSet<LabStep> taken = [];
        foreach (var (ours, theirs) in likeliestFirst)
        {
            if (!found.ContainsKey(ours) && taken.Add(theirs))
                found[ours] = theirs;
        }
        return found;
    }

    private List<Traits> Wanted(StepKind kind) => _wanted.GetOrAdd(kind, _ => TraitsOf(assignment, kind));

    // An equal id beats any other match, equal code beats the rest, and so on down to the two neighbouring steps.
    private static int Likeness(Traits ours, Traits theirs) =>
        (ours.Step.Id is { } id && id.Equals(theirs.Step.Id, StringComparison.OrdinalIgnoreCase) ? 64 : 0)
        + (ours.Code == theirs.Code && ours.Step.Kind != StepKind.Task ? 32 : 0)
        + (ours.Declared.Overlaps(theirs.Declared) ? 16 : 0)
        + (ours.LastWords.Length > 0 && ours.LastWords == theirs.LastWords ? 8 : 0)
        + (ours.Before == theirs.Before ? 2 : 0)
        + (ours.After == theirs.After ? 2 : 0);

    private static List<Traits> TraitsOf(Lab lab, StepKind kind)
    {
        string CodeAt(int index) => Squeezed(lab.Steps.ElementAtOrDefault(index)?.Stub ?? "");
        return
        [
            .. lab.Steps.Index().Where(each => each.Item.Kind == kind).Take(MostCompared).Select(each => new Traits(
                each.Item,
                CodeAt(each.Index),
                kind == StepKind.Task ? ScriptSyntax.NamesIn(each.Item.Stub).Declared : [],
                Squeezed(lab.ProseBefore(each.Index).TrimEnd().Split("\n\n")[^1]),
                CodeAt(each.Index - 1),
                CodeAt(each.Index + 1)
            )),
        ];
    }

    /// <summary>
    /// A step, its code, the functions that it declares, the paragraph above it, and its neighbours' code.
    /// </summary>
    private sealed record Traits(
        LabStep Step,
        string Code,
        HashSet<string> Declared,
        string LastWords,
        string Before,
        string After
    );
}
