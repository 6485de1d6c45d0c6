using System.ComponentModel;
using System.Diagnostics;

namespace VmSimRepl.Mmus;

/// <summary>Finds and runs the programs of the C toolchain.</summary>
internal static class Tools
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(60);

    /// <summary>harness.c needs the signals and mapped files of Linux or macOS.</summary>
    public static void RequireUnix()
    {
        if (OperatingSystem.IsWindows())
            throw new InputException(
                "On Windows, C code runs only in WSL. Set that up with `wsl --install`, and in it install gcc, gdb, "
                    + ".NET and vmsim. An MMU in C# works here as it is."
            );
    }

    /// <summary>Finds a program on the PATH, but never in the current folder, which may hold a hand-in.</summary>
    public static string? Find(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Where(Path.IsPathRooted)
            .Select(folder => Path.Join(folder, name))
            .FirstOrDefault(File.Exists);

    /// <exception cref="Win32Exception">The program could not be started.</exception>
    public static (bool Succeeded, string Printed) Run(string program, IEnumerable<string> arguments, string folder)
    {
        using var tool = new Process
        {
            StartInfo = new(program, arguments)
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            },
        };
        using ExitDuty ending = ExitDuty.Starting(tool);
        tool.StandardInput.Close();
        Task<string> output = tool.StandardOutput.ReadToEndAsync(),
            errors = tool.StandardError.ReadToEndAsync();
        return tool.WaitForExit(TimeLimit)
            ? (tool.ExitCode == 0, output.Result + errors.Result)
            : (false, $"{Path.GetFileName(program)} was still running after {TimeLimit.TotalSeconds} s.\n");
    }
}
