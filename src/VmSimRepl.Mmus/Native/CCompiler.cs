using System.Collections.Concurrent;
using System.ComponentModel;
using System.Text;

namespace VmSimRepl.Mmus;

/// <summary>Builds a student's MMU, program or both with our harness, in a temporary folder of its own.</summary>
internal sealed class CCompiler : IDisposable
{
    private const int LongestMessages = 8000;

    // A debugger can say where a function returns, but nothing else can. So each return says it, through a macro.
    private const string ReturnMarks = """
        int vmsim_at_return(int line);
        #define return switch (vmsim_at_return(__LINE__)) default: return
        """;

    // A grader's worker builds many MMUs.
    private static readonly ConcurrentDictionary<string, byte[]> Harnesses = [];

    private readonly string[] _command = FindCompiler();
    private readonly ScratchFolder _folder = new();
    private readonly StringBuilder _messages = new();

    /// <summary>The compiler's warnings or errors.</summary>
    public string Messages =>
        _messages.Length <= LongestMessages ? $"{_messages}" : $"{_messages.ToString(0, LongestMessages)}...\n";

    private string Folder => _folder.Path;

    /// <param name="mmu">An MMU and its headers; none for the machine's own, or one in C#.</param>
    /// <param name="program">A program and its headers; or none.</param>
    /// <param name="markReturns">Whether the MMU is to say which of its lines made each result.</param>
    /// <returns>Null if it does not compile.</returns>
    public CExecutable? Build(List<SourceFile> mmu, List<SourceFile> program, bool markReturns = false)
    {
        string copies = Path.Join(Folder, "src");
        CSources.CopyTo(copies, [.. mmu, .. program]);
        string[] parts = [.. mmu.Take(1).Select(_ => "-DHAS_MMU"), .. program.Take(1).Select(_ => "-DHAS_PROGRAM")];
        Task<string> harness = Task.Run(() => CompileHarness(parts));

        string[] flags = CSources.TakesWriting(mmu) ? ["-DMMU_TAKES_WRITING"] : [];
        List<string?> objects = [];
        if (mmu.Count > 0)
            objects.Add(CompileMmu(mmu[0], flags, markReturns));
        if (program.Count > 0)
            objects.Add(Isolate(Compile(program[0], "program.o", flags), "main"));
        objects.Add(harness.GetAwaiter().GetResult());

        string path = Path.Join(Folder, Path.GetFileNameWithoutExtension(program.Concat(mmu).First().Path) + ".run");
        if (objects.Contains(null) || !Run([.. objects.OfType<string>(), "-o", path, "-lm"], Folder))
            return null;
        return new CExecutable(path, copies, [.. mmu, .. program]);
    }

    public void Dispose() => _folder.Dispose();

    // CC may hold a command with arguments, as it may for make.
    private static string[] FindCompiler()
    {
        Tools.RequireUnix();
        string chosen = Environment.GetEnvironmentVariable("CC")?.Trim() is [_, ..] cc ? cc : "cc";
        string[] words =
            File.Exists(chosen) && chosen.Contains('/')
                ? [chosen]
                : chosen.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string? program = words[0].Contains('/') ? Path.GetFullPath(words[0]) : Tools.Find(words[0]);
        return program is null ? throw NoCompiler(words[0], "could not be run") : [program, .. words[1..]];
    }

    private static InputException NoCompiler(string name, string trouble, string printed = "") =>
        new(
            $"C code needs a C compiler, and '{name}' {trouble}. Install gcc or clang (Debian, Ubuntu or WSL: "
                + "sudo apt install build-essential; macOS: xcode-select --install), or set CC to one. "
                + $"An MMU in C# needs none.\n{printed}".TrimEnd()
        );

    // If our own file fails, the fault is the compiler's and not the student's.
    private string CompileHarness(string[] parts)
    {
        string compiled = Path.Join(Folder, "harness.o"),
            kind = string.Concat([.. _command, .. parts]);
        if (Harnesses.TryGetValue(kind, out byte[]? known))
        {
            File.WriteAllBytes(compiled, known);
            return compiled;
        }

        File.WriteAllText(Path.Join(Folder, "harness.c"), Bundled.Resource(typeof(CCompiler), "harness.c"));
        var (succeeded, printed) = Invoke(["-std=gnu99", "-w", "-c", .. parts, "harness.c", "-o", compiled], Folder);
        Harnesses[kind] =
            succeeded && File.Exists(compiled)
                ? File.ReadAllBytes(compiled)
                : throw NoCompiler(_command[0], "cannot compile a correct file", printed);
        return compiled;
    }

    private string? CompileMmu(SourceFile file, string[] flags, bool markReturns)
    {
        // The instrumentation counts recursion, and spoils the value that a function without `return` gets by luck.
        flags = [.. flags, "-finstrument-functions", "-Dmain=student_main"];

        // A second compile, whose messages are dropped, so that none speaks of the macro.
        string marks = Path.Join(Folder, "returns.h");
        File.WriteAllText(marks, ReturnMarks + "\n");
        Task<string?> marking = Task.Run(() =>
            markReturns ? Compile(file, "marked.o", [.. flags, "-include", marks], quiet: true) : null
        );
        string? compiled = Compile(file, "mmu.o", flags),
            marked = marking.GetAwaiter().GetResult();
        return Isolate(compiled is null ? null : marked ?? compiled, "mmu_init", "mmu_translate");
    }

    private string? Compile(SourceFile file, string output, string[] flags, bool quiet = false)
    {
        // Our headers come after the file's own. Last is its real folder, for a header that only a macro names.
        string copy = CSources.CopyOf(file, Path.Join(Folder, "src")),
            name = Path.GetFileName(copy);
        string[] arguments =
        [
            .. (string[])["-std=gnu99", "-Wall", "-O0", "-g", "-fno-common", .. flags],
            .. (string[])["-I.", "-I", Bundled.Starters, "-idirafter", UserFiles.FolderOf(file.Path)],
            .. (string[])
                ["-c", "-xc", char.IsLetterOrDigit(name[0]) ? name : "./" + name, "-o", Path.Join(Folder, output)],
        ];
        string folder = UserFiles.FolderOf(copy);
        return (quiet ? Invoke(arguments, folder).Succeeded : Run(arguments, folder)) ? output : null;
    }

    /// <summary>
    /// Hides a file's other names, so that a helper called read replaces neither libc's nor another file's.
    /// </summary>
    private string? Isolate(string? compiled, params string[] offered)
    {
        if (compiled is not null && Tools.Find("objcopy") is { } objcopy)
            Tools.Run(objcopy, [.. offered.Select(name => "--keep-global-symbol=" + name), compiled], Folder);
        return compiled;
    }

    private bool Run(string[] arguments, string folder)
    {
        var (succeeded, printed) = Invoke(arguments, folder);
        _messages.Append(printed.Replace(Path.Join(Folder, "src"), ""));
        return succeeded;
    }

    private (bool Succeeded, string Printed) Invoke(string[] arguments, string folder)
    {
        try
        {
            return Tools.Run(_command[0], [.. _command[1..], .. arguments], folder);
        }
        catch (Win32Exception)
        {
            throw NoCompiler(_command[0], "could not be run");
        }
    }
}
