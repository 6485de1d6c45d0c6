using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace VmSimRepl.Scripting;

/// <summary>Runs the user's code on a thread of its own, and gets it to stop when it must.</summary>
internal static class Supervisor
{
    private const int StackBytes = 16 << 20;
    private const int PollMilliseconds = 20;
    private const int AbandonAfterMilliseconds = 500;
    private const int UnwindMilliseconds = 10_000;

    private static readonly List<Thread> Abandoned = [];
    private static ErrorReport? _latestErrors;
    private static volatile bool _backgroundFailed;

    static Supervisor()
    {
        ExceptionHandling.SetUnhandledExceptionHandler(ReportUnhandled);
        ScriptGlobals.sim.Checkpoint = Guard.Poll;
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
        var worker = new Thread(() => Work(run, work), StackBytes) { IsBackground = true };
        var clock = new RunClock(worker);
        worker.Start();

        while (!worker.Join(PollMilliseconds) && run.Stop is null)
        {
            if (interrupt.IsCancellationRequested)
                run.RequestStop(Interrupts.Reason);
            else if (clock.Read() > limit)
                run.RequestStop(TimedOut(limit.GetValueOrDefault()));
        }
        Stop? stop = run.Stop;
        Footprint.IsClean &= stop is null;
        if (stop is not null && !Halt(worker, stop))
        {
            Abandoned.Add(worker);
            stop = stop with
            {
                Message =
                    stop.Message + " A library call could not be stopped, and is left to finish in the background.",
            };
        }
        run.Finished = true;
        return stop;
    }

    private static Stop TimedOut(TimeSpan limit) =>
        new(
            Ending.TimedOut,
            FormattableString.Invariant($"Stopped: still running after {limit.TotalSeconds:0.###} s, the time limit.")
        );

    private static void Work(GuardedRun run, Action work)
    {
        GuardedRun.Current = run;
        Guard.TrustStack(StackBytes / 2);
        try
        {
            work();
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
    /// The guards stop the user's own code at once, and an interrupt ends a sleep or a wait. A thread that is busy
    /// inside a library is not aborted, because an abort that lands in the wrong place takes the process with it.
    /// </summary>
    /// <returns>False if the thread must be left behind.</returns>
    private static bool Halt(Thread worker, Stop stop)
    {
        int patience = stop.Ending == Ending.Recursion ? UnwindMilliseconds : AbandonAfterMilliseconds;
        var clock = Stopwatch.StartNew();
        while (clock.ElapsedMilliseconds < patience || ScriptGlobals.sim.IsUpdating)
        {
            // Again, in case the worker had not yet started when the alarm was first raised.
            Guard.Alarm = true;
            worker.Interrupt();
            if (worker.Join(PollMilliseconds))
                return true;
        }
        return false;
    }

    private static bool ReportUnhandled(Exception exception)
    {
        if (!Guard.Catches(exception))
            return true;
        _backgroundFailed = true;
        _latestErrors?.Report(exception, shownInFull: null, where: " on another thread");
        return true;
    }
}
