using System.Diagnostics.CodeAnalysis;

namespace VmSimRepl.Scripting;

/// <summary>
/// Redirects the console, so that a session can copy or silence a script's output and supply its input.
/// </summary>
[SuppressMessage("ApiDesign", "RS0030", Justification = "This is the one class that redirects the console.")]
internal sealed class ScriptConsole : IDisposable
{
    private readonly TextWriter _out = Console.Out,
        _error = Console.Error;
    private readonly TextReader _in = Console.In;

    public ScriptConsole()
    {
        Input = new ScriptInput(_in);
        Attach();
    }

    /// <summary>The instance that has redirected the console, if any.</summary>
    public static ScriptConsole? Current { get; private set; }

    public ScriptInput Input { get; }

    /// <summary>Gets a copy of standard output and standard error, in the order written.</summary>
    public Action<ReadOnlySpan<char>>? Listener { get; set; }

    public bool Quiet { get; set; }

    /// <summary>Whether the last text that reached the console left its line unfinished.</summary>
    public bool IsMidLine { get; set; }

    /// <summary>Redirects the console. Call it again in case a script has redirected the console itself.</summary>
    public void Attach()
    {
        Console.SetIn(Input);
        Console.SetOut(new TeeWriter(this, _out));
        Console.SetError(new TeeWriter(this, _error));
        Current = this;
    }

    /// <summary>Ends a line that a step left unfinished, which the next prompt would write over.</summary>
    public void FinishLine()
    {
        if (IsMidLine)
            Console.WriteLine();
    }

    /// <summary>Writes to standard error without telling the listener, so the text is not recorded.</summary>
    public void WriteAside(ReadOnlySpan<char> text)
    {
        if (!Quiet)
            _error.Write(text);
    }

    /// <summary>Prints a warning that is never recorded as a step's output.</summary>
    public static void WarnAside(string message)
    {
        if (Current is { } console)
            console.WriteAside($"warning: {message}{Environment.NewLine}");
        else
            Ink.PrintWarning(message);
    }

    /// <summary>Adds faint text to standard output at a terminal. A pipe or a lab file never gets it.</summary>
    public static void Decorate(string text)
    {
        if (Ink.AtTerminal && Current is not { Quiet: true })
            (Current?._out ?? Console.Out).Write(Ink.OnOutput ? Ink.Faint(text) : text);
    }

    public void Dispose()
    {
        Console.SetOut(_out);
        Console.SetError(_error);
        Console.SetIn(_in);
        Current = null;
    }

    private sealed class TeeWriter(ScriptConsole owner, TextWriter console) : TextWriter
    {
        public override Encoding Encoding => console.Encoding;

        public override void Write(char value) => Write([value]);

        public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

        public override void Write(string? value) => Write(value.AsSpan());

        public override void WriteLine(string? value) => Write(value + NewLine);

        public override void Write(ReadOnlySpan<char> buffer)
        {
            owner.Listener?.Invoke(buffer);
            if (owner.Quiet || buffer.IsEmpty)
                return;
            console.Write(buffer);
            owner.IsMidLine = buffer[^1] != '\n';
        }

        public override void Flush() => console.Flush();
    }
}
