using System.ComponentModel;
using System.Diagnostics;

namespace VmSimRepl.Mmus;

/// <summary>Finds and runs the programs of the C toolchain.</summary>
internal static class Tools
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(60);

    /// <summary>A program on the PATH. Never one in the current folder, which may be a hand-in's.</summary>
    public static string? Find(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Where(Path.IsPathRooted)
            .Select(folder => Path.Join(folder, name))
            .FirstOrDefault(File.Exists);

    /// <exception cref="Win32Exception">It could not be started.</exception>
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
        tool.Start();
        tool.StandardInput.Close();
        Task<string> output = tool.StandardOutput.ReadToEndAsync(),
            errors = tool.StandardError.ReadToEndAsync();
        if (tool.WaitForExit(TimeLimit))
            return (tool.ExitCode == 0, output.Result + errors.Result);
        tool.Kill(entireProcessTree: true);
        return (false, $"{Path.GetFileName(program)} was still running after {TimeLimit.TotalSeconds} s.\n");
    }
}
