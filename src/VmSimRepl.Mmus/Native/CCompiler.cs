using System.ComponentModel;
using System.Diagnostics;

namespace VmSimRepl.Mmus;

/// <summary>Builds a student's mmu.c with our harness into a program.</summary>
internal static class CCompiler
{
    private const int LongestMessages = 8000;
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(60);

    /// <returns>The program's path, or null if it did not compile; and the compiler's warnings or errors.</returns>
    public static (string? Program, string Messages) Build(List<SourceFile> files, string folder)
    {
        string copy = CSources.CopyTo(Path.Combine(folder, "src"), files),
            name = Path.GetFileName(copy),
            program = Path.Combine(folder, "mmu");
        File.WriteAllText(Path.Combine(folder, "harness.c"), Bundled.Resource(typeof(CCompiler), "harness.c"));

        // The instrumentation counts recursion, and spoils the return value that a function without `return` gets by luck.
        string[] arguments =
        [
            "-std=gnu99",
            "-Wall",
            "-O0",
            "-finstrument-functions",
            "-Dmain=student_main",
            // Ours come after the file's own. Last is the real folder, for a header that only a macro names.
            "-I.",
            "-I",
            Bundled.Starters,
            "-idirafter",
            UserFiles.FolderOf(files[0].Path),
            "-xc",
            char.IsLetterOrDigit(name[0]) ? name : "./" + name,
            Path.Combine(folder, "harness.c"),
            "-o",
            program,
            "-lm",
        ];
        var (succeeded, messages) = Run(arguments, UserFiles.FolderOf(copy));
        return (
            succeeded ? program : null,
            messages.Length <= LongestMessages ? messages : messages[..LongestMessages] + "...\n"
        );
    }

    private static (bool Succeeded, string Messages) Run(string[] arguments, string folder)
    {
        // CC may hold a command with arguments, as it may for make.
        string chosen = Environment.GetEnvironmentVariable("CC")?.Trim() is [_, ..] cc ? cc : "cc";
        string[] command =
            File.Exists(chosen) && chosen.Contains('/')
                ? [Path.GetFullPath(chosen)]
                : chosen.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        using var compiler = new Process
        {
            StartInfo = new(command[0], [.. command[1..], .. arguments])
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            },
        };
        try
        {
            compiler.Start();
        }
        catch (Win32Exception)
        {
            throw new InputException(
                $"An MMU in C needs a C compiler, and '{command[0]}' could not be "
                    + "run. Install gcc or clang (Debian, Ubuntu or WSL: "
                    + "sudo apt install build-essential; macOS: xcode-select "
                    + "--install), or set CC to one. An MMU in C# needs none."
            );
        }

        compiler.StandardInput.Close();
        Task<string> output = compiler.StandardOutput.ReadToEndAsync(),
            errors = compiler.StandardError.ReadToEndAsync();
        if (compiler.WaitForExit(TimeLimit))
            return (compiler.ExitCode == 0, output.Result + errors.Result);
        compiler.Kill(entireProcessTree: true);
        return (false, $"The C compiler was still running after {TimeLimit.TotalSeconds} s.\n");
    }
}
