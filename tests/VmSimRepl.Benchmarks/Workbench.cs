using System.Diagnostics;
using System.Globalization;
using System.Reflection;

namespace VmSimRepl.Benchmarks;

internal sealed record Measurement(double Seconds, double Megabytes, string LastLine);

/// <summary>A temporary folder with vmsim, the baselines and the inputs in it.</summary>
internal sealed class Workbench : IDisposable
{
    private static readonly string Repository = typeof(Workbench)
        .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(each => each.Key == "RepositoryRoot")
        .Value
        ?? "";

    private readonly string _folder = Directory.CreateTempSubdirectory("vmsim-benchmark-").FullName;
    private readonly string _tool;

    public Workbench(string? published)
    {
        _tool = Path.GetDirectoryName(published) ?? Path.Combine(_folder, "tool");
        if (published is null)
            Run(
                "dotnet",
                "publish",
                Path.Combine(Repository, "src", "VmSimRepl.Cli"),
                "-c",
                "Release",
                "--use-current-runtime",
                "-o",
                _tool
            );
        foreach (
            string file in Directory.GetFiles(Path.Combine(Repository, "tests", "VmSimRepl.Benchmarks", "Baselines"))
        )
            File.Copy(file, Path.Combine(_folder, Path.GetFileName(file)));
        foreach (string program in new[] { "machine", "paging", "fork", "lru", "measure" })
            Run("cc", "-O3", "-o", program, program + ".c");

        BuildEmptyProgram();

        Write("one.csx", "sim.Write(0, 5); Console.WriteLine(sim.Read<int>(0));\n");
        Write("undo.txt", Inputs.Undo(200));
        Write("set.md", Inputs.Assignment(student: null));
        foreach (int student in Enumerable.Range(1, 40))
        {
            Write($"handin-{student}.md", Inputs.Assignment(student));
            foreach (string kind in (string[])["c", "csx"])
                Write(
                    $"handin-{student}.{kind}",
                    $"{File.ReadAllText(Path.Combine(_folder, "mmu." + kind))}// {student}\n"
                );
        }
        Write("2.trace", Inputs.Trace(2_000_000));
        Run("sh", "-c", "for i in $(seq 10); do cat 2.trace; done > 20.trace");
        foreach (int steps in new[] { 200, 2000 })
            Write($"{steps}.md", Inputs.Lab(steps));
    }

    public Measurement Measure(string command)
    {
        var (output, errors) = Run(Path.Combine(_folder, "measure"), command);
        double[] figures = Array.ConvertAll(errors.Split('\n')[^1].Split(' '), text =>
            double.Parse(text, CultureInfo.InvariantCulture)
        );
        return new Measurement(figures[0], figures[1] * 1024 / 1e6, output.TrimEnd().Split('\n')[^1]);
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    private void Write(string name, string text) => File.WriteAllText(Path.Combine(_folder, name), text);

    private void BuildEmptyProgram()
    {
        Directory.CreateDirectory(Path.Combine(_folder, "empty"));
        Write(
            "empty/empty.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework><OutputType>Exe</OutputType></PropertyGroup>
            </Project>
            """
        );
        Write("empty/Code.cs", "System.Console.WriteLine(5);");
        Run("dotnet", "build", "empty", "-c", "Release", "-o", "empty/out", "--disable-build-servers");
    }

    private (string Output, string Errors) Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = _folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment =
                {
                    ["PATH"] = $"{_tool}:{Environment.GetEnvironmentVariable("PATH")}",
                    ["XDG_CACHE_HOME"] = Path.Combine(_folder, "cache"),
                    ["XDG_STATE_HOME"] = Path.Combine(_folder, "state"),
                    ["VMSIM_REAL_MEM_SIZE"] = null,
                },
            }
        ) ?? throw new InvalidOperationException($"{program} did not start.");
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? (output, errors.Result)
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', arguments)} failed:\n{output}{errors.Result}"
            );
    }
}
