namespace VmSimRepl.Cli;

/// <summary>Sets the console up for the whole run: UTF-8, and colour where it is wanted.</summary>
internal static class Terminal
{
    private static bool _takesEscapes = true;

    public static bool IsDumb => !_takesEscapes || Environment.GetEnvironmentVariable("TERM") == "dumb";

    /// <summary>Whether keys can be read and the cursor moved.</summary>
    public static bool CanEdit =>
        !IsDumb && !Console.IsInputRedirected && !Console.IsOutputRedirected && Console.WindowWidth > 0;

    public static void SetUp()
    {
        if (OperatingSystem.IsWindows())
            _takesEscapes = WindowsConsole.SetUp();
        Console.OutputEncoding = TextFile.PlainUtf8;
        bool colour = !IsDumb && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        Ink.AtTerminal = !Console.IsOutputRedirected;
        Ink.OnOutput = colour && Ink.AtTerminal;
        Ink.OnErrors = colour && !Console.IsErrorRedirected;
    }

    /// <summary>Shows a hint until a key is pressed.</summary>
    public static ConsoleKey WaitForKey(string hint)
    {
        Console.Error.Write(Ink.OnErrors ? Ink.Faint(hint) : hint);
        ConsoleKeyInfo key = ScriptInput.WaitForKey(intercept: true);
        Console.Error.Write($"\r{new string(' ', hint.Length)}\r");
        return key.Key;
    }

    public static bool Leaves(ConsoleKey key) => key is ConsoleKey.Q or ConsoleKey.Escape;
}
