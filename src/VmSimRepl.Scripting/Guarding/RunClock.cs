using System.Diagnostics;

namespace VmSimRepl.Scripting;

/// <summary>How long a thread has been running, for its time limit.</summary>
internal sealed class RunClock(Thread worker)
{
    /// <summary>A thread that is stuck in the system neither sleeps nor works, so this share always counts.</summary>
    public const int MostSlowdown = 20;

    private TimeSpan _processor = IsFair ? Environment.CpuUsage.TotalTime : default;
    private long _seen = Stopwatch.GetTimestamp();
    private TimeSpan _counted;

    /// <summary>
    /// Whether to leave out the time spent waiting for a processor, so that a busy computer fails nobody.
    /// </summary>
    public static bool IsFair { get; set; }

    public TimeSpan Read()
    {
        TimeSpan passed = Stopwatch.GetElapsedTime(_seen);
        _seen = Stopwatch.GetTimestamp();
        if (!IsFair)
            return _counted += passed;

        TimeSpan worked = Environment.CpuUsage.TotalTime - _processor;
        _processor += worked;
        bool sleeps = worker.ThreadState.HasFlag(System.Threading.ThreadState.WaitSleepJoin);
        return _counted += sleeps ? passed : new(Math.Clamp(worked.Ticks, passed.Ticks / MostSlowdown, passed.Ticks));
    }
}
