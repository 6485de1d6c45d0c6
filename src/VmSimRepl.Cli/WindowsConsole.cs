using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace VmSimRepl.Cli;

/// <summary>A Windows console keeps a program's settings after the program ends, so we must restore them.</summary>
[SupportedOSPlatform("windows")]
internal static class WindowsConsole
{
    private const int StandardOutput = -11;
    private const int StandardError = -12;
    private const uint TakesEscapes = 4;

    /// <summary>Turns on escape codes. The console's mode and code page are restored when the process ends.</summary>
    /// <returns>False if the console is too old for escape codes.</returns>
    public static bool SetUp()
    {
        uint codePage = GetConsoleOutputCP();
        _ = new ExitDuty(() => SetConsoleOutputCP(codePage));
        return EnableEscapes(GetStdHandle(StandardOutput)) & EnableEscapes(GetStdHandle(StandardError));
    }

    private static bool EnableEscapes(nint handle)
    {
        // A file or a pipe has no mode.
        if (!GetConsoleMode(handle, out uint mode))
            return true;
        _ = new ExitDuty(() => SetConsoleMode(handle, mode));
        return SetConsoleMode(handle, mode | TakesEscapes);
    }

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [DllImport("kernel32")]
    private static extern uint GetConsoleOutputCP();

    [DllImport("kernel32")]
    private static extern bool SetConsoleOutputCP(uint codePage);

    [DllImport("kernel32")]
    private static extern bool GetConsoleMode(nint handle, out uint mode);

    [DllImport("kernel32")]
    private static extern bool SetConsoleMode(nint handle, uint mode);
}
