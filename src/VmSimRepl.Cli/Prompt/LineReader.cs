namespace VmSimRepl.Cli;

/// <summary>A Console.In that gets its text a line at a time, so that Ctrl+C can stop the wait.</summary>
internal abstract class LineReader : TextReader
{
    private string _rest = "";
    private int _at;

    public sealed override int Peek()
    {
        if (_at == _rest.Length)
            (_rest, _at) = (NextLine() is { } line ? line + "\n" : "", 0);
        return _at < _rest.Length ? _rest[_at] : -1;
    }

    public sealed override int Read() => Peek() < 0 ? -1 : _rest[_at++];

    public sealed override string? ReadLine()
    {
        if (_at == _rest.Length)
            return NextLine();
        string line = _rest[_at..^1];
        _at = _rest.Length;
        return line;
    }

    /// <returns>Null at the end of input.</returns>
    protected abstract string? NextLine();
}
