namespace VmSimRepl.Labs;

/// <summary>
/// Every step and note of a session. They are kept even when nothing is being recorded, so that a recording can start
/// late or survive a full disk, and so that :undo works.
/// </summary>
internal sealed class Journal(MachineSetup setup) : IDisposable
{
    public const string StoppedStepWarning = "A replay skips a stopped step, so later steps may not replay.";

    private readonly List<LabEntry> _entries = [];
    private Recording? _recording;

    public MachineSetup Setup => setup;

    /// <summary>The files of the MMU, as they were when the machine first started.</summary>
    public List<SourceUse> StartSources { get; } = [];

    public IReadOnlyList<LabEntry> Entries => _entries;

    public IEnumerable<StepEntry> Steps => _entries.OfType<StepEntry>();

    public StepEntry? LastReset => Steps.LastOrDefault(step => ColonCommand.Is(step.Code, "reset"));

    public bool IsRecording => _recording is not null;

    /// <summary>Whether the recording lacks something that could not be written.</summary>
    public bool IsBehind { get; private set; }

    /// <summary>The source files that were looked for before a step, in order.</summary>
    public IEnumerable<SourceUse> SourcesBefore(StepEntry step) =>
        StartSources.Concat(Steps.TakeWhile(earlier => earlier != step).SelectMany(earlier => earlier.Sources));

    public void Add(LabEntry entry)
    {
        _entries.Add(entry);
        _recording?.Add(entry);
        Flush();
    }

    /// <summary>Removes the last step. Notes made since then stay.</summary>
    public void TakeBack(StepEntry last)
    {
        Flush();
        try
        {
            _recording?.Remove(last);
        }
        catch (InputException e)
        {
            Ink.PrintError($"{e.Message}\nThe file still has the step. Delete it there, or use :record with another.");
        }
        _entries.Remove(last);
    }

    public void Save(string path)
    {
        Recording.Create(path, this).Dispose();
        Ink.PrintToErrors($"Saved {Spell.Count(Steps.Count(), "step")} to {path}.");
        WarnOfStoppedSteps();
    }

    public void Record(string path)
    {
        Switch(Recording.Create(path, this));
        WarnOfStoppedSteps();
    }

    /// <summary>Carries on recording into a lab whose steps are in this journal already.</summary>
    public void Resume(Lab lab) => Switch(Recording.Continue(lab, this));

    public void StopRecording()
    {
        if (_recording is null)
            throw new InputException("Nothing is being recorded.");
        Ink.PrintToErrors($"Stopped recording to {_recording.Name}.");
        Switch(null);
    }

    /// <summary>Brings the recording up to date, whatever has become of its file.</summary>
    public void Flush()
    {
        try
        {
            _recording?.CatchUp();
            IsBehind = false;
        }
        catch (InputException e)
        {
            IsBehind = true;
            Ink.PrintError(
                $"{e.Message}\nThe session is safe, and the next step tries again. Or use :record with another file."
            );
        }
    }

    public void Dispose() => _recording?.Dispose();

    private void WarnOfStoppedSteps()
    {
        if (Steps.LastOrDefault(step => step.Kind == StepKind.Interrupted) is { } stopped)
            Ink.PrintWarning($"{StoppedStepWarning} This one was stopped: {LabStep.Headline(stopped.Code)}");
    }

    private void Switch(Recording? recording)
    {
        if (!IsBehind)
            Flush();
        _recording?.Dispose();
        (_recording, IsBehind) = (recording, false);
        if (recording is not null)
            Ink.PrintToErrors($"Recording to {recording.Name}.");
    }
}
