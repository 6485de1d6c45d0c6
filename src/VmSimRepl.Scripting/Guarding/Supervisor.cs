using System.Diagnostics;
using System.Runtime;
using System.Runtime.ExceptionServices;

namespace VmSimRepl.Scripting;

/// <summary>Runs the user's code on a thread of its own, and gets it to stop when it must.</summary>
internal static class Supervisor
{
    private const int StackBytes = 16 << 20;
    private const int PollMilliseconds = 20;
    private const int AbortAfterMilliseconds = 300;
    private const int AbandonAfterMilliseconds = 700;
    private const int UnwindMilliseconds = 10_000;

    private static readonly List<Thread> Abandoned = [];
    private static ErrorReport? _latestErrors;
    private static volatile bool _backgroundFailed;

    static Supervisor()
    {
        ExceptionHandling.SetUnhandledExceptionHandler(ReportUnhandled);
        ScriptGlobals.sim.Monitors.Checkpoint = Guard.Poll;
    }

    /// <summary>Whether an exception has gone unhandled on another thread.</summary>
    public static bool BackgroundFailed => _backgroundFailed;

    /// <returns>Why the work was stopped; null if it ran to its end.</returns>
    public static Stop? Run(Action work, TimeSpan? limit, ErrorReport errors, CancellationToken interrupt)
    {
        // A thread that was left behind must still meet the alarm when it wakes.
        Abandoned.RemoveAll(thread => !thread.IsAlive);
        Guard.Alarm = Abandoned.Count > 0;
        _latestErrors = errors;

        var run = new GuardedRun(errors);
        var abort = new CancellationTokenSource();
        var worker = new Thread(() => Work(run, work, abort.Token), StackBytes) { IsBackground = true };
        long started = Stopwatch.GetTimestamp();
        worker.Start();

        while (!worker.Join(PollMilliseconds) && run.Stop is null)
        {
            if (interrupt.IsCancellationRequested) run.RequestStop(new Stop(Ending.Interrupted));
            else if (Stopwatch.GetElapsedTime(started) > limit) run.RequestStop(TimedOut(limit.GetValueOrDefault()));
        }
        if (run.Stop is { } stop) Halt(worker, stop, abort);
        run.Finished = true;
        return run.Stop;
    }

    private static Stop TimedOut(TimeSpan limit) =>
        new(Ending.TimedOut, FormattableString.Invariant($"Stopped: still running after {limit.TotalSeconds:0.###} s, the time limit."));

    private static void Work(GuardedRun run, Action work, CancellationToken abort)
    {
        GuardedRun.Current = run;
        Guard.TrustStack(StackBytes / 2);
        try
        {
#pragma warning disable SYSLIB0046 // An abort is the last resort for library code, and Halt keeps it out of the machine's updates.
            ControlledExecution.Run(work, abort);
#pragma warning restore SYSLIB0046
        }
        catch (Exception) when (run.Stop is not null)
        {
            // Whatever a stop unwinds with, the stop itself is what gets reported.
        }
        finally
        {
            Guard.TrustStack(0);
        }
    }

    /// <summary>
    /// The guards stop the user's own code at once. An interrupt ends a sleep or a wait, an abort ends a loop inside a
    /// library, and a thread that is stuck in the operating system is left behind.
    /// </summary>
    private static void Halt(Thread worker, Stop stop, CancellationTokenSource abort)
    {
        int grace = stop.Ending == Ending.Recursion ? UnwindMilliseconds : 0;
        var clock = Stopwatch.StartNew();
        while (worker.IsAlive)
        {
            worker.Interrupt();
            if (worker.Join(PollMilliseconds) || ScriptGlobals.sim.Monitors.IsUpdating) continue;

            // Cancel blocks until the abort lands, which it may never do.
            if (clock.ElapsedMilliseconds > grace + AbortAfterMilliseconds && !abort.IsCancellationRequested)
                new Thread(abort.Cancel) { IsBackground = true }.Start();
            if (clock.ElapsedMilliseconds <= grace + AbandonAfterMilliseconds) continue;
            Abandoned.Add(worker);
            return;
        }
    }

    private static bool ReportUnhandled(Exception exception)
    {
        if (exception is StopException || GuardedRun.Current?.Stop is not null) return true;
        _backgroundFailed = true;
        _latestErrors?.Report(exception, shownInFull: null, where: " on another thread");
        return true;
    }
}
