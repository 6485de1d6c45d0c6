using PrettyPrompt.Consoles;

namespace VmSimRepl.Cli;

/// <summary>
/// The editor takes keys that arrive together for a paste, in which Enter and Tab are only text. Keys typed while a
/// submission runs arrive together too, so an Enter or Tab that ends such a burst is handed over on its own.
/// </summary>
internal sealed class EditorConsole : SystemConsole, IConsole
{
    private const int BurstGapMilliseconds = 20;

    private ConsoleKeyInfo? _held;
    private bool _nudged;

    /// <summary>Makes the editor read a key that nobody pressed, so that it consults its callbacks.</summary>
    public void Nudge() => _held = new ConsoleKeyInfo('\0', ConsoleKey.NoName, false, false, false);

    bool IConsole.KeyAvailable
    {
        get
        {
            if (_nudged)
                return false;
            if (_held is null && KeyAvailable)
                _held = ReadKey(intercept: true);
            if (_held is not { Key: ConsoleKey.Enter or ConsoleKey.Tab })
                return _held is not null;

            if (!KeyAvailable)
                Thread.Sleep(BurstGapMilliseconds);
            return KeyAvailable;
        }
    }

    ConsoleKeyInfo IConsole.ReadKey(bool intercept)
    {
        ConsoleKeyInfo key = _held ?? ReadKey(intercept);
        _held = null;
        _nudged = key.Key == ConsoleKey.NoName;
        return key;
    }
}
