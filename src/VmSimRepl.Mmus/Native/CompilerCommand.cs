using System.Collections.Concurrent;
using System.ComponentModel;

namespace VmSimRepl.Mmus;

/// <summary>The computer's C compiler: how to run it, and what it can do.</summary>
internal sealed class CompilerCommand
{
    private static readonly ConcurrentDictionary<string, bool> Sanitizes = [];

    private readonly string[] _words;

    // CC may hold a command with arguments, as it may for make.
    public CompilerCommand()
    {
        Tools.RequireUnix();
        string chosen = Environment.GetEnvironmentVariable("CC")?.Trim() is [_, ..] cc ? cc : "cc";
        _words =
            File.Exists(chosen) && chosen.Contains('/')
                ? [chosen]
                : chosen.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        _words[0] =
            (_words[0].Contains('/') ? Path.GetFullPath(_words[0]) : Tools.Find(_words[0]))
            ?? throw Unusable("could not be run");
    }

    /// <summary>
    /// The flags for AddressSanitizer. On some Linux kernels, older versions of it crash at random if the program may
    /// be loaded at any address. So the program gets a fixed one.
    /// </summary>
    public static string[] SanitizerFlags(bool linking) =>
        OperatingSystem.IsLinux() ? ["-fsanitize=address", linking ? "-no-pie" : "-fno-pie"] : ["-fsanitize=address"];

    public bool IsClang(string folder) =>
        Run(["--version"], folder).Printed.Contains("clang", StringComparison.Ordinal);

    /// <summary>Whether a program with AddressSanitizer both builds and runs here.</summary>
    public bool CanSanitize(string folder) =>
        Sanitizes.GetOrAdd($"{this}", _ =>
        {
            const string Trial = """
                const char *__asan_default_options(void) { return "detect_leaks=0"; }
                int main(void) { return 0; }
                """;
            File.WriteAllText(Path.Join(folder, "trial.c"), Trial);
            string program = Path.Join(folder, "trial");
            return Run([.. SanitizerFlags(linking: true), "trial.c", "-o", program], folder).Succeeded
                && Tools.MayExecute(program)
                && Tools.Run(program, [], folder).Succeeded;
        });

    public (bool Succeeded, string Printed) Run(string[] arguments, string folder)
    {
        try
        {
            return Tools.Run(_words[0], [.. _words[1..], .. arguments], folder);
        }
        catch (Win32Exception)
        {
            throw Unusable("could not be run");
        }
    }

    public InputException Unusable(string trouble, string printed = "") =>
        new(
            $"C code needs a C compiler, and '{_words[0]}' {trouble}. Install gcc or clang (Debian, Ubuntu or WSL: "
                + "sudo apt install build-essential; macOS: xcode-select --install), or set CC to one. "
                + $"An MMU in C# needs none.\n{printed}".TrimEnd()
        );

    public override string ToString() => string.Join(' ', _words);
}
