using System.Runtime.InteropServices;

namespace VmSimRepl.Cli;

/// <summary>Sets the console up for the whole run: UTF-8, colour where it is wanted, and Ctrl+C.</summary>
internal sealed class Terminal : IDisposable
{
    private readonly PosixSignalRegistration _ctrlC;

    public Terminal()
    {
        Console.OutputEncoding = TextFile.PlainUtf8;
        bool colour = !IsDumb && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        Ink.OnOutput = colour && !Console.IsOutputRedirected;
        Ink.OnErrors = colour && !Console.IsErrorRedirected;
        _ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            signal.Cancel = true;
            if (!IgnoresCtrlC && !Interrupts.Request() && !AtPrompt)
                Environment.Exit(ExitCodes.Interrupted);
        });
    }

    /// <summary>While a person is at the prompt, Ctrl+C never ends the process.</summary>
    public static bool AtPrompt { get; set; }

    /// <summary>While gdb has the terminal, Ctrl+C is its business.</summary>
    public static bool IgnoresCtrlC { get; set; }

    public static bool IsDumb => Environment.GetEnvironmentVariable("TERM") == "dumb";

    /// <summary>Whether keys can be read and the cursor moved.</summary>
    public static bool CanEdit =>
        !IsDumb && !Console.IsInputRedirected && !Console.IsOutputRedirected && Console.WindowWidth > 0;

    /// <summary>Shows a hint until a key is pressed.</summary>
    /// <returns>False for q or Escape.</returns>
    public static bool WaitForKey(string hint)
    {
        Console.Error.Write(Ink.OnErrors ? Ink.Faint(hint) : hint);
        ConsoleKeyInfo key = ScriptInput.WaitForKey(intercept: true);
        Console.Error.Write($"\r{new string(' ', hint.Length)}\r");
        return key.Key is not (ConsoleKey.Q or ConsoleKey.Escape);
    }

    public void Dispose() => _ctrlC.Dispose();
}
