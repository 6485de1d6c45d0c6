using System.Text;

namespace VmSimRepl.Labs;

/// <summary>
/// Sits between the console and all who write to it, to copy what a step prints, or to keep it quiet.
/// </summary>
internal sealed class ConsoleCapture : IDisposable
{
    private readonly TextWriter _out = Console.Out,
        _error = Console.Error;

    public ConsoleCapture()
    {
        Console.SetOut(new Tap(this, _out));
        Console.SetError(new Tap(this, _error));
    }

    /// <summary>Who gets a copy of standard output and standard error, in the order written.</summary>
    public Action<ReadOnlySpan<char>>? Listener { get; set; }

    public bool Quiet { get; set; }

    /// <summary>Whether the last text that reached the console left its line unfinished.</summary>
    public bool IsMidLine { get; set; }

    /// <summary>Writes to standard error past the listener, for text that would not come out the same twice.</summary>
    public void WriteAside(ReadOnlySpan<char> text)
    {
        if (!Quiet)
            _error.Write(text);
    }

    public void Dispose()
    {
        Console.SetOut(_out);
        Console.SetError(_error);
    }

    private sealed class Tap(ConsoleCapture capture, TextWriter console) : TextWriter
    {
        public override Encoding Encoding => console.Encoding;

        public override void Write(char value) => Write([value]);

        public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

        public override void Write(string? value) => Write(value.AsSpan());

        public override void WriteLine(string? value) => Write(value + NewLine);

        public override void Write(ReadOnlySpan<char> buffer)
        {
            capture.Listener?.Invoke(buffer);
            if (capture.Quiet || buffer.IsEmpty)
                return;
            console.Write(buffer);
            capture.IsMidLine = buffer[^1] != '\n';
        }

        public override void Flush() => console.Flush();
    }
}
