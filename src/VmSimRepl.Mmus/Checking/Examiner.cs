using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using static VmSimRepl.Core.Spell;

namespace VmSimRepl.Mmus;

/// <summary>
/// Stands between the machine and the user's MMU, and stops the run at the first translation that behaves wrongly.
/// Only behaviour counts here: the result, the faults and the writes. How the tables are read is the MMU's business.
/// </summary>
internal sealed class Examiner : IDisposable
{
    private const int MostFaults = 20;
    private const int MostReads = 50_000;

    // A second longer than the C harness allows itself, so that its more exact verdict comes first.
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(MmuProcess.SecondsPerTranslation + 1);

    private readonly Func<uint, uint> _user;
    private readonly Timer _watchdog;
    private volatile Running? _running;
    private int _faults,
        _strayFaults,
        _reads;

    public Examiner(Func<uint, uint> user)
    {
        _user = user;
        _watchdog = new Timer(_ => StopIfHanging(), null, 250, 250);
        sim.Mmu = Translate;
        sim.Watch(Note);
    }

    /// <summary>The translation that failed, or that was under way when the run was stopped.</summary>
    public Attempt? Unfinished { get; private set; }

    /// <summary>What was wrong with it.</summary>
    public string? Symptom { get; private set; }

    public bool IsInstalled => sim.Mmu == Translate;

    public bool IsTranslating => _running is not null;

    /// <summary>Whether the result of a translation that faults is judged, or only its fault.</summary>
    public bool JudgesFirstResult { get; set; } = true;

    public void Dispose()
    {
        _watchdog.Dispose();
        sim.Unwatch(Note);
    }

    private uint Translate(uint address)
    {
        // A retry through sim.Translate is part of the translation that is under way.
        if (IsTranslating)
            return _user(address);

        Attempt attempt = Unfinished = Attempt.At(sim, address);
        _faults = _strayFaults = _reads = 0;
        uint result = Ask(address);
        Keep(new Move(MoveKind.Return, result));

        if (_strayFaults > 0)
            Fail("It raised a fault for another page.");
        if (attempt.WasMapped && _faults > 0)
            Fail("It raised a fault, and none was due.");
        if (!attempt.WasMapped && _faults != 1)
            Fail($"It raised {(_faults == 0 ? "no fault" : Count(_faults, "fault"))}, and exactly one was due.");
        if (result != attempt.After.RealAddress && (attempt.WasMapped || JudgesFirstResult))
            Fail($"It returned {Hex(result)}, and the real address is {Hex(attempt.After.RealAddress)}.");

        Unfinished = null;
        return attempt.After.RealAddress;
    }

    private uint Ask(uint address)
    {
        _running = new Running(GuardedRun.Current, Stopwatch.GetTimestamp());
        try
        {
            return _user(address);
        }
        catch (Exception e) when (Guard.Catches(e))
        {
            string where = new ErrorReport(bareFileNames: true).Locate(e) is { } place ? $" (At {place}.)" : "";
            Fail((e is VmSimException ? "" : "It threw ") + ErrorReport.Describe(e) + where);
            throw;
        }
        finally
        {
            _running = null;
        }
    }

    private void Note(MachineEvent happened)
    {
        if (!IsTranslating || Unfinished is not { } attempt)
            return;
        switch (happened.Kind)
        {
            case EventKind.UserRead or EventKind.UserReadOutside:
                Keep(
                    new Move(
                        happened.Kind == EventKind.UserRead ? MoveKind.Read : MoveKind.ReadOutside,
                        happened.Address,
                        happened.Value,
                        happened.Number
                    )
                );
                if (++_reads > MostReads)
                    Fail($"It retries without end: it was stopped after {Grouped(MostReads)} reads.");
                break;
            case EventKind.UserWrite:
                Keep(new Move(MoveKind.Write, happened.Address, happened.Value));
                Fail("It wrote to real memory.");
                break;
            case EventKind.Fault or EventKind.NeedlessFault:
                Keep(new Move(MoveKind.Fault, happened.Address));
                if (!attempt.IsInPage(happened.Address))
                    _strayFaults++;
                if (++_faults == MostFaults)
                    Fail($"It retries without end: it was stopped after {MostFaults} faults.");
                break;
        }
    }

    private void Keep(Move move)
    {
        if (Unfinished?.Moves is { Count: < Attempt.KeptMoves } moves)
            moves.Add(move);
    }

    [DoesNotReturn]
    private void Fail(string symptom)
    {
        Symptom ??= symptom;
        Guard.Throw(new Stop(Ending.Exception, symptom));
    }

    private void StopIfHanging()
    {
        if (_running is not { } running || Stopwatch.GetElapsedTime(running.Started) < TimeLimit)
            return;
        Symptom ??= $"It hangs: it was still running after {TimeLimit.TotalSeconds} s.";
        running.Run?.RequestStop(new Stop(Ending.TimedOut, Symptom));
    }

    private sealed record Running(GuardedRun? Run, long Started);
}
