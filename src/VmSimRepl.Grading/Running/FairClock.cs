namespace VmSimRepl.Grading;

/// <summary>
/// Times a student's step for its time limit. Time spent waiting for a processor is left out, so that a busy grading
/// computer fails nobody.
/// </summary>
internal sealed class FairClock(Thread thread)
{
    /// <summary>
    /// At least 1/20 of real time always counts, or a step blocked in a system call would never time out.
    /// </summary>
    public const int MostSlowdown = 20;

    private readonly AwakeClock _clock = new();
    private TimeSpan _processor = Environment.CpuUsage.TotalTime;
    private TimeSpan _counted;

    public TimeSpan Read()
    {
        TimeSpan passed = _clock.Lap(),
            worked = Environment.CpuUsage.TotalTime - _processor;
        _processor += worked;
        bool sleeps = thread.ThreadState.HasFlag(ThreadState.WaitSleepJoin);
        return _counted += sleeps ? passed : new(Math.Clamp(worked.Ticks, passed.Ticks / MostSlowdown, passed.Ticks));
    }
}
