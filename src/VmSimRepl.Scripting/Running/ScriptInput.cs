namespace VmSimRepl.Scripting;

/// <summary>A script's Console.In. It records what the script reads, and can play that back in a replay.</summary>
internal sealed partial class ScriptInput(TextReader source) : TextReader
{
    // More than a lab file can hold, so nothing that could be recorded is lost.
    private const int MostNoted = 64 << 20;

    private readonly StringBuilder _taken = new();
    private readonly Lock _lock = new();
    private StringReader? _playing;
    private int _peeked = -1;

    /// <summary>Where the input comes from, unless it is being played back.</summary>
    public TextReader Source { get; set; } = source;

    /// <summary>Waits for a key in a way that Ctrl+C can stop.</summary>
    public static ConsoleKeyInfo WaitForKey(bool intercept)
    {
        while (!Console.IsInputRedirected && !Console.KeyAvailable)
            Thread.Sleep(10);
        return Console.ReadKey(intercept);
    }

    /// <summary>Makes scripts read these lines and then the end of input. Null switches back to the source.</summary>
    public void Play(string? lines) => _playing = lines is null ? null : new StringReader(lines);

    /// <summary>The input read since the last call, as whole lines that <see cref="Play"/> can supply again.</summary>
    public string TakeNotes()
    {
        lock (_lock)
        {
            string text = _peeked < 0 ? $"{_taken}" : $"{_taken}{(char)_peeked}";
            (_taken.Length, _peeked) = (0, -1);
            return text is "" or [.., '\n'] ? text : text + "\n";
        }
    }

    public override int Peek() => _peeked = (_playing ?? Source).Peek();

    public override int Read()
    {
        int read = (_playing ?? Source).Read();
        if (read >= 0)
            Note([(char)read]);
        return read;
    }

    /// <summary>A key is noted as a line of its own, since not every key has a character.</summary>
    public ConsoleKeyInfo ReadKey(bool intercept)
    {
        ConsoleKeyInfo key = (_playing?.ReadLine() is { } line ? ParseKey(line) : null) ?? WaitForKey(intercept);
        Note($"[key {key.Key}, character {(int)key.KeyChar}, modifiers {key.Modifiers}]\n");
        return key;
    }

    private static ConsoleKeyInfo? ParseKey(string line) =>
        KeyLine().Match(line) is { Success: true, Groups: var parts }
        && Enum.TryParse(parts["key"].Value, out ConsoleKey key)
        && Enum.TryParse(parts["modifiers"].Value, out ConsoleModifiers held)
            ? new ConsoleKeyInfo(
                (char)int.Parse(parts["character"].Value, CultureInfo.InvariantCulture),
                key,
                held.HasFlag(ConsoleModifiers.Shift),
                held.HasFlag(ConsoleModifiers.Alt),
                held.HasFlag(ConsoleModifiers.Control)
            )
            : null;

    private void Note(ReadOnlySpan<char> text)
    {
        lock (_lock)
        {
            _peeked = -1;
            if (_taken.Length <= MostNoted)
                _taken.Append(text);
        }
    }

    [GeneratedRegex(@"^\[key (?<key>\w+), character (?<character>[0-9]{1,5}), modifiers (?<modifiers>[\w, ]+)\]$")]
    private static partial Regex KeyLine();
}
