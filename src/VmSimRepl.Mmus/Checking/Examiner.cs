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
    private const int MostSeen = 1000;
    private const int TicksPerSecond = 4;

    // A second longer than a C MMU's own limit, so that the more exact report of a C hang comes first.
    private const int MostSeconds = Conversation.SecondsPerTranslation + 1;

    private readonly Func<uint, uint> _user;
    private readonly MmuFile? _mmu;
    private readonly Timer? _watchdog;
    private volatile Running? _running;
    private int _faults,
        _strayFaults,
        _reads,
        _translations;
    private Progress? _probed;
    private bool _hasStrayed;

    /// <param name="user">The function that the user's file put in <c>sim.Mmu</c>.</param>
    /// <param name="mmu">Gives the current line. Null under a debugger, which needs no lines or time limit.</param>
    public Examiner(Func<uint, uint> user, MmuFile? mmu)
    {
        (_user, _mmu) = (user, mmu);
        const int Tick = 1000 / TicksPerSecond;
        _watchdog = mmu is null ? null : new Timer(_ => StopIfHanging(), null, Tick, Tick);
        sim.Mmu = Translate;
        sim.Watch(Note);
    }

    /// <summary>The translation that failed, or that was under way when the run was stopped.</summary>
    public Attempt? Unfinished { get; private set; }

    /// <summary>What was wrong with that translation.</summary>
    public string? Symptom { get; private set; }

    /// <summary>The translations so far. Of a long workload, only the first are kept.</summary>
    public List<Attempt> Seen { get; } = [];

    public bool HasHung => Symptom?.Contains(" hangs: ", StringComparison.Ordinal) == true;

    public bool IsInstalled => sim.Mmu == Translate;

    public bool IsTranslating => _running is not null;

    /// <summary>Whether the result of a translation that faults is judged, or only its fault.</summary>
    public bool JudgesFirstResult { get; set; } = true;

    /// <summary>Whether the MMU must set the referenced and dirty bits.</summary>
    public bool JudgesBits { get; set; }

    /// <summary>Called with the number of each translation as it starts.</summary>
    public Action<int>? Starting { get; init; }

    /// <summary>
    /// Tries the MMU on one more address. If <paramref name="mapped"/>, the page is mapped first, and the MMU is
    /// stopped soon after its first wrong move.
    /// </summary>
    /// <returns>Null if the MMU was right.</returns>
    public Attempt? Probe(uint address, bool mapped)
    {
        if (mapped)
            sim.MapFault(address);
        (Unfinished, Symptom, _hasStrayed) = (null, null, false);
        var expected = new Attempt(sim.Walk(address), Number: 0);
        if (mapped)
            expected.FinishWalk();
        _probed = mapped ? new Progress(expected) : null;
        Checker.Uninterrupted(new Evaluator().Guarded(() => sim.Translate(address)));
        Unfinished?.FinishWalk();
        return Unfinished;
    }

    public void Dispose()
    {
        _watchdog?.Dispose();
        sim.Unwatch(Note);
    }

    private uint Translate(uint address)
    {
        // A retry through sim.Translate is part of the translation that is under way.
        if (IsTranslating && Unfinished?.IsInPage(address) == false)
            Fail(
                $"It used {Hex(address)} as a simulated address, which needs the MMU. "
                    + "Read the tables with sim.ReadReal."
            );
        if (IsTranslating)
            return _user(address);

        Attempt attempt = Unfinished = new Attempt(sim.Walk(address), _translations);
        if (Seen.Count < MostSeen)
            Seen.Add(attempt);
        Starting?.Invoke(_translations);
        _translations++;
        _faults = _strayFaults = _reads = 0;
        uint result = Ask(address);
        Keep(new Move(MoveKind.Return, result));
        attempt.FinishWalk();
        Judge(attempt, result);
        Unfinished = null;
        return attempt.After.RealAddress;
    }

    private void Judge(Attempt attempt, uint result)
    {
        if (_strayFaults > 0)
            Fail("It raised a fault for another page.");
        if (attempt.WasMapped && _faults > 0)
            Fail("It raised a fault, and none was due.");
        if (!attempt.WasMapped && _faults != 1)
            Fail($"It raised {(_faults == 0 ? "no fault" : Count(_faults, "fault"))}, and exactly one was due.");
        if (result != attempt.After.RealAddress && (attempt.WasMapped || JudgesFirstResult))
            Fail($"It returned {Hex(result)}, and the real address is {Hex(attempt.After.RealAddress)}.");
        if (!JudgesBits)
            return;

        uint left = sim.Walk(attempt.Address).LowerEntry;
        bool isDirty = sim.IsWriting || (attempt.WasMapped && (attempt.Before.LowerEntry & TableEntry.Dirty) != 0);
        uint due = (left & ~TableEntry.Dirty) | TableEntry.Referenced | (isDirty ? TableEntry.Dirty : 0);
        if (left == due)
            return;
        attempt.DueEntry = due;
        Fail(
            (left & TableEntry.Referenced) == 0 ? "It left the referenced bit clear."
            : sim.IsWriting ? "It left the dirty bit clear for a write."
            : "It set the dirty bit for a read."
        );
    }

    private uint Ask(uint address)
    {
        _running = new Running(GuardedRun.Current);
        try
        {
            return _user(address);
        }
        catch (Exception e) when (NoteEnd() && Guard.Catches(e))
        {
            Fail((e is VmSimException ? "" : "It threw ") + ErrorReport.Describe(e));
            throw;
        }
        finally
        {
            _running = null;
        }
    }

    // Called from an exception filter, which runs before the MMU's finally blocks can change the current line.
    private bool NoteEnd()
    {
        Unfinished?.EndedAt = _mmu?.Here;
        return true;
    }

    // With swapping, an MMU may set the referenced and dirty bits of the entry that it has walked to.
    private static bool SetsBits(Walk walk, MachineEvent write)
    {
        uint mask = write.Number == 1 ? byte.MaxValue : uint.MaxValue,
            entry = walk.LowerEntry & mask;
        return sim.Options.Swaps
            && walk.Outcome == WalkOutcome.Mapped
            && write is { Number: 1 or 4 }
            && write.Address == walk.LowerEntryAddress
            && write.Value == (entry | (write.Value & (TableEntry.Referenced | TableEntry.Dirty)));
    }

    private void Note(MachineEvent happened)
    {
        if (!IsTranslating || Unfinished is not { } attempt)
            return;
        var (address, value) = ((uint)happened.Address, (uint)happened.Value);
        switch (happened.Kind)
        {
            case EventKind.UserRead or EventKind.UserReadOutside:
                MoveKind kind = happened.Kind == EventKind.UserRead ? MoveKind.Read : MoveKind.ReadOutside;
                Keep(new Move(kind, address, value, happened.Number));
                if (++_reads > MostReads)
                    Fail($"It retries without end: it was stopped after {Grouped(MostReads)} reads.");
                break;
            case EventKind.UserWrite when SetsBits(sim.Walk(attempt.Address), happened):
                Keep(new Move(MoveKind.SetBits, address, value));
                break;
            case EventKind.UserWrite:
                Keep(new Move(MoveKind.Write, address, value));
                Fail($"It wrote to real memory{(sim.Options.Swaps ? ", and not just to set its page's bits" : "")}.");
                break;
            case EventKind.Fault or EventKind.NeedlessFault:
                Keep(new Move(MoveKind.Fault, address));
                if (!attempt.IsInPage(address))
                    _strayFaults++;
                if (++_faults == MostFaults)
                    Fail($"It retries without end: it was stopped after {MostFaults} faults.");
                break;
        }
    }

    private void Keep(Move move)
    {
        if (Unfinished?.Moves is { Count: < Attempt.KeptMoves } moves)
            moves.Add(move with { Where = _mmu?.Here });

        // A probe ends one move after the wrong one, so that an MMU that remembers things has had time to do so.
        if (_hasStrayed)
            Fail("It strayed.");
        _hasStrayed = move.Size >= AddressBits.EntrySize && _probed?.Accept(move) == false;
    }

    [DoesNotReturn]
    private void Fail(string symptom)
    {
        Symptom ??= symptom;
        Guard.Throw(new Stop(Ending.Exception, symptom));
    }

    // The timer's ticks are counted, and not the time, because no ticks come while this process is suspended.
    private void StopIfHanging()
    {
        if (_running is not { } running || ++running.Ticks <= MostSeconds * TicksPerSecond)
            return;
        Symptom ??= $"It hangs: it was still running after {MostSeconds} s.";
        running.Run?.RequestStop(new Stop(Ending.TimedOut, Symptom));
    }

    private sealed record Running(GuardedRun? Run)
    {
        public int Ticks { get; set; }
    }
}
