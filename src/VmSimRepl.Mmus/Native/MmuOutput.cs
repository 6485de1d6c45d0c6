namespace VmSimRepl.Mmus;

/// <summary>
/// Passes on what a C MMU prints. The MMU writes to a file and not a pipe: we can read a file to its end whenever the
/// order of output matters, and a file never makes the MMU wait.
/// </summary>
internal sealed class MmuOutput(string path, Action<ReadOnlySpan<char>> printed) : IDisposable
{
    private const int MostPassedOn = 64 << 10;
    private const int KeptTail = 2 << 10;
    private const int LongestFile = 1 << 20;

    private readonly FileStream _file = new(path, FileMode.Create, FileAccess.ReadWrite, FileShare.ReadWrite, 0);
    private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();
    private readonly byte[] _bytes = new byte[1 << 14];
    private readonly Repeats _repeats = new();
    private readonly BoundedText _heldBack = new(headLength: 0, KeptTail);
    private long _total;

    public string Path => path;

    public void StartTranslation() => _repeats.Reset();

    public void PassOn()
    {
        for (long end = _file.Length; _file.Position < end && _file.Read(_bytes) is > 0 and int count;)
        {
            char[] text = new char[_decoder.GetCharCount(_bytes, 0, count)];
            _decoder.GetChars(_bytes, 0, count, text, 0);
            if (_total < MostPassedOn)
                Print(new string(text));
            else
                _heldBack.Add(text);
            _total += text.Length;
        }
        if (_file.Position > LongestFile)
            _file.SetLength(0);
    }

    public void Dispose()
    {
        PassOn();
        _file.Dispose();
        if (_heldBack.Tail is [_, ..] tail)
        {
            printed($"\n[The MMU printed {Spell.Count(_total, "character")}. The middle is left out.]\n");
            Print(tail[(tail.IndexOf('\n') + 1)..]);
        }
    }

    private void Print(string text)
    {
        string[] lines = text.Split('\n');
        IEnumerable<string> shown = lines[..^1].Select(_repeats.Fold).OfType<string>();
        printed(string.Concat(shown.Select(line => Ink.Strip(line) + "\n")) + lines[^1]);
    }
}
