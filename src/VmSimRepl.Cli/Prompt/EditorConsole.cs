using PrettyPrompt.Consoles;

namespace VmSimRepl.Cli;

/// <summary>
/// The editor's keyboard. The editor takes keys that arrive together for a paste, in which Enter and Tab are only
/// text. Keys typed while a submission runs arrive together too, so an editing key, and an Enter or Tab that ends such
/// a burst, is handed over on its own.
/// </summary>
internal sealed class EditorConsole : SystemConsole, IConsole
{
    private const int BurstGapMilliseconds = 20;
    private const int LongBurst = 64;

    private readonly Queue<ConsoleKeyInfo> _unpressed = [];
    private ConsoleKeyInfo? _held;
    private bool _standsAlone;
    private int _burst;

    /// <summary>A key that means nothing to the editor, but makes it consult its callbacks.</summary>
    public static ConsoleKeyInfo Nudge => new('\0', ConsoleKey.NoName, false, false, false);

    /// <summary>Submits whatever is there.</summary>
    public static ConsoleKeyInfo Submit => new('\n', ConsoleKey.Enter, false, false, control: true);

    /// <summary>Called when the editor has drawn all that it will before the next key.</summary>
    public Action? Drawn { get; set; }

    bool IConsole.KeyAvailable
    {
        get
        {
            bool more = !_standsAlone && BurstGoesOn();
            _burst = more ? _burst + 1 : 0;
            return more;
        }
    }

    /// <summary>Has the editor read a key that nobody pressed, before any that somebody did.</summary>
    public void Press(ConsoleKeyInfo key) => _unpressed.Enqueue(key);

    ConsoleKeyInfo IConsole.ReadKey(bool intercept)
    {
        if (_burst == 0)
            Drawn?.Invoke();
        if (_standsAlone = _unpressed.TryDequeue(out ConsoleKeyInfo key))
            return key;
        key = _held ?? ReadKey(intercept);
        (_held, _standsAlone) = (null, Edits(key));
        return key;
    }

    private static bool Edits(ConsoleKeyInfo key) =>
        char.IsControl(key.KeyChar) && key.KeyChar is not ('\r' or '\n' or '\t' or '\e');

    private bool BurstGoesOn()
    {
        // A long paste comes through the terminal in parts.
        if (_held is null && (KeyAvailable || (_burst > LongBurst && ArrivesSoon())))
            _held = ReadKey(intercept: true);
        return _held is { Key: ConsoleKey.Enter or ConsoleKey.Tab }
            ? KeyAvailable || ArrivesSoon()
            : _held is { } next && !Edits(next);
    }

    private bool ArrivesSoon()
    {
        Thread.Sleep(BurstGapMilliseconds);
        return KeyAvailable;
    }
}
