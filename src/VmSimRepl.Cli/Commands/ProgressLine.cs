using System.Diagnostics;

namespace VmSimRepl.Cli;

/// <summary>One line on a terminal's standard error, which appears only once a run has turned out to be long.</summary>
internal sealed class ProgressLine : IDisposable
{
    private const int FirstMilliseconds = 500;
    private const int EveryMilliseconds = 100;

    private readonly bool _wanted = !Console.IsErrorRedirected && !Terminal.IsDumb;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private long _due = FirstMilliseconds;
    private int _width;

    public void Show(string done)
    {
        if (!_wanted || _clock.ElapsedMilliseconds < _due)
            return;
        _due = _clock.ElapsedMilliseconds + EveryMilliseconds;
        string line = $"{done} in {_clock.Elapsed.TotalSeconds:0} s".PadRight(_width);
        Console.Error.Write("\r" + line);
        _width = line.Length;
    }

    /// <summary>Wipes the line. It comes back if there is more progress.</summary>
    public void Dispose()
    {
        if (_width > 0)
            Console.Error.Write($"\r{new string(' ', _width)}\r");
        _width = 0;
    }
}
