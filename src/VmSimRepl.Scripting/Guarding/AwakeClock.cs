using System.Diagnostics;

namespace VmSimRepl.Scripting;

/// <summary>
/// A clock for time limits, which leaves out most of the time that this process was suspended, as by Ctrl+Z. It must be
/// read at least once a second, because it takes a longer gap between two readings for a suspension.
/// </summary>
internal sealed class AwakeClock
{
    private long _lastRead = Stopwatch.GetTimestamp();
    private TimeSpan _counted;

    public TimeSpan Read() => _counted += Lap();

    /// <summary>The time since the last reading.</summary>
    public TimeSpan Lap()
    {
        TimeSpan gap = Since(_lastRead);
        _lastRead = Stopwatch.GetTimestamp();
        return gap;
    }

    /// <summary>The length of one short wait that began at a <see cref="Stopwatch"/> timestamp.</summary>
    public static TimeSpan Since(long started) =>
        new(Math.Min(Stopwatch.GetElapsedTime(started).Ticks, TimeSpan.TicksPerSecond));
}
