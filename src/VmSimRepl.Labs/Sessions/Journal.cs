namespace VmSimRepl.Labs;

/// <summary>
/// Every step and note of a session, kept whether or not it is being recorded, so that a recording can start late or
/// survive a full disk.
/// </summary>
internal sealed class Journal(MachineSetup setup) : IDisposable
{
    private readonly List<LabEntry> _entries = [];
    private LabWriter? _recording;
    private int _written;

    /// <summary>Whether the recording lacks steps that could not be written.</summary>
    public bool IsBehind => _recording is not null && _written < _entries.Count;

    public void Add(LabEntry entry)
    {
        _entries.Add(entry);
        Flush();
    }

    public void Save(string path)
    {
        LabWriter.Create(path, setup, _entries).Dispose();
        Ink.PrintToErrors($"Saved {Spell.Count(_entries.Count(entry => entry is StepEntry), "step")} to {path}.");
    }

    public void Record(string path) => Switch(LabWriter.Create(path, setup, _entries));

    /// <summary>Carries on recording into a lab whose steps are this journal's already.</summary>
    public void Resume(Lab lab) => Switch(LabWriter.Continue(lab));

    public void StopRecording()
    {
        if (_recording is null)
            throw new InputException("Nothing is being recorded.");
        Ink.PrintToErrors($"Stopped recording to {_recording.Path}.");
        Switch(null);
    }

    public void Flush()
    {
        try
        {
            for (; _recording is not null && _written < _entries.Count; _written++)
                _recording.Append(_entries[_written]);
        }
        catch (InputException e)
        {
            Ink.PrintError(
                $"{e.Message}\nThe session is safe, and the next step tries again. Or use :record with another file."
            );
        }
    }

    public void Dispose() => _recording?.Dispose();

    private void Switch(LabWriter? recording)
    {
        _recording?.Dispose();
        (_recording, _written) = (recording, _entries.Count);
        if (recording is not null)
            Ink.PrintToErrors($"Recording to {recording.Path}.");
    }
}
