using System.Collections.Concurrent;

namespace VmSimRepl.Labs;

/// <summary>Marks a class, on all cores. No hand-in can keep another from being marked.</summary>
/// <param name="assignment">What the hand-ins are copies of; null for MMUs and recordings.</param>
/// <param name="timeout">How long each step may run.</param>
/// <param name="swapping">Whether MMUs are checked on machines that swap.</param>
/// <param name="progress">Told how many have been marked so far.</param>
internal sealed class Grader(Assignment? assignment, TimeSpan timeout, bool swapping, Action<int> progress)
{
    private readonly Lock _lock = new();
    private Dictionary<string, List<ReplayedStep>> _solved = [];

    public Gradebook Grade(List<Submission> submissions)
    {
        List<HandIn> handIns = submissions.ConvertAll(submission => HandIn.Choose(submission, assignment?.Lab));
        using var first = new WorkerSlot();
        _solved = assignment?.Solve(handIns.Select(handIn => handIn.Lab).OfType<Lab>(), first) ?? [];

        // An MMU in C and its machine are two busy processes, and many times slower without a core each.
        ILookup<bool, HandIn> inC = handIns.ToLookup(handIn => CSources.IsC(handIn.File.Path));
        List<Row> rows = [];
        Share(new(inC[false]), Environment.ProcessorCount, rows, first);
        Share(new(inC[true]), (Environment.ProcessorCount + 1) / 2, rows, first);
        return new Gradebook(rows);
    }

    // Threads of our own, since each spends its time waiting and the pool must stay free to read the workers.
    private void Share(ConcurrentQueue<HandIn> waiting, int workers, List<Row> rows, WorkerSlot first)
    {
        List<Thread> others =
        [
            .. Enumerable.Range(1, workers - 1).Select(_ => new Thread(() =>
            {
                using var slot = new WorkerSlot();
                Work(waiting, rows, slot);
            })),
        ];
        others.ForEach(thread => thread.Start());
        Work(waiting, rows, first);
        others.ForEach(thread => thread.Join());
    }

    private void Work(ConcurrentQueue<HandIn> waiting, List<Row> rows, WorkerSlot slot)
    {
        while (waiting.TryDequeue(out HandIn? handIn))
        {
            var row = new Row(handIn, Completed(handIn, handIn.Refusal ?? Run(handIn, slot)));
            lock (_lock)
            {
                rows.Add(row);
                progress(rows.Count);
            }
        }
    }

    private Marking Run(HandIn handIn, WorkerSlot slot)
    {
        try
        {
            return handIn.Lab is not { } lab ? CheckMmu(handIn.File.Path, slot)
                : assignment is null ? StepMarks.OfRecording(lab, timeout, slot)
                : assignment.Mark(lab, _solved[VariantGenerator.KeyOf(lab.Setup.Student)], slot);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            return Marking.Refused(HandInStatus.Unreadable, handIn.File.Reword(ErrorReport.Describe(e)));
        }
    }

    private Marking CheckMmu(string path, WorkerSlot slot)
    {
        using var copy = new ScratchCopy(path);
        return slot.Use(
            worker =>
            {
                worker.Begin(new CheckOrder(copy.PlaceOf(Path.GetFullPath(path)), swapping));
                return worker.Next(ending =>
                    ending == Ending.TimedOut
                        ? Marking.Refused(HandInStatus.Timeout, "Its checks did not finish.")
                        : Marking.Refused(HandInStatus.Crashed, "It ended the process that was checking it.")
                );
            },
            tookAll: marking => !marking.WasRefused
        );
    }

    /// <summary>
    /// Adds what choosing the file turned up, and a zero for each item where nothing could be marked.
    /// </summary>
    private Marking Completed(HandIn handIn, Marking marking) =>
        marking with
        {
            Notes = [.. handIn.Notes, .. marking.Notes],
            Marks = marking.Marks.Length > 0 ? marking.Marks : assignment?.Blank ?? (handIn.IsMmu ? BlankChecks() : []),
        };

    private Mark[] BlankChecks() =>
        [.. Checker.Titles(swapping).Select(check => new Mark(check.Id, check.Title, 0, Max: 1, "Not checked."))];
}
