using System.Collections.Concurrent;
using System.ComponentModel;
using System.Runtime.InteropServices;

namespace VmSimRepl.Mmus;

/// <summary>Builds a student's MMU, program or both with our harness, in a temporary folder of its own.</summary>
internal sealed class CCompiler : IDisposable
{
    private const int LongestMessages = 8000;
    private const int MayExecute = 1;

    // The checker names the line of a wrong `return`. This macro makes each return tell the harness its line.
    private const string ReturnMarks = """
        int vmsim_at_return(int line);
        #define return switch (vmsim_at_return(__LINE__)) default: return
        """;

    // The compiled harness for each compiler command, kept because grading builds many MMUs in one process.
    private static readonly ConcurrentDictionary<string, byte[]> Harnesses = [];

    private readonly string[] _command = FindCompiler();
    private readonly ScratchFolder _folder = new();
    private readonly StringBuilder _messages = new();

    /// <summary>The compiler's warnings or errors.</summary>
    public string Messages =>
        _messages.Length <= LongestMessages ? $"{_messages}" : $"{_messages.ToString(0, LongestMessages)}...\n";

    private string Folder => _folder.Path;

    private string CopiesFolder => Path.Join(Folder, "src");

    /// <summary>Each list is a C file and then its headers, or is empty. Returns null after a compile error.</summary>
    public CExecutable? Build(List<SourceFile> mmu, List<SourceFile> program, bool markReturns = false)
    {
        // The user's files may be in any encoding, so the compiler is given UTF-8 copies in the same folder layout.
        foreach (SourceFile file in mmu.Concat(program))
        {
            Directory.CreateDirectory(UserFiles.FolderOf(CopyOf(file)));
            File.WriteAllText(CopyOf(file), file.Text);
        }
        string[] defines = [$"-DHAS_MMU={(mmu is [] ? 0 : 1)}", $"-DHAS_PROGRAM={(program is [] ? 0 : 1)}"];
        Task<string> harness = Task.Run(() => CompileHarness(defines));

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
        if (access(Encoding.UTF8.GetBytes(path + '\0'), MayExecute) != 0)
            throw new InputException(
                $"C code cannot run from {Path.GetTempPath()}, which may be mounted noexec. "
                    + "Set TMPDIR to another folder."
            );
        return new CExecutable(path, mmu, program);
    }

    /// <summary>Builds a correct program, to find out whether this computer can build and run C at all.</summary>
    /// <exception cref="InputException">It cannot.</exception>
    public static void RequireWorking()
    {
        using var compiler = new CCompiler();
        if (compiler.Build([], [new SourceFile(Path.GetFullPath("empty.c"), "int main(void) { return 0; }")]) is null)
            throw NoCompiler(compiler._command[0], "cannot build a correct program", compiler.Messages);
    }

    public void Dispose() => _folder.Dispose();

    [DllImport("libc")]
    private static extern int access(byte[] path, int mode);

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

    private string CopyOf(SourceFile file) =>
        Path.Join(CopiesFolder, file.Path[Path.GetPathRoot(file.Path.AsSpan()).Length..]);

    // harness.c is correct, so if it does not compile, the error blames the compiler and not the student.
    private string CompileHarness(string[] defines)
    {
        string compiled = Path.Join(Folder, "harness.o"),
            key = string.Concat([.. _command, .. defines]);
        if (Harnesses.TryGetValue(key, out byte[]? known))
        {
            File.WriteAllBytes(compiled, known);
            return compiled;
        }

        File.WriteAllText(Path.Join(Folder, "harness.c"), Bundled.Resource(typeof(CCompiler), "harness.c"));
        var (succeeded, printed) = Invoke(["-std=gnu99", "-w", "-c", .. defines, "harness.c", "-o", compiled], Folder);
        Harnesses[key] =
            succeeded && File.Exists(compiled)
                ? File.ReadAllBytes(compiled)
                : throw NoCompiler(_command[0], "cannot compile a correct file", printed);
        return compiled;
    }

    private string? CompileMmu(SourceFile file, string[] flags, bool markReturns)
    {
        // Instrumentation lets the harness count recursion. It also overwrites the result register, so that a function
        // that lacks a `return` does not give the right result by luck.
        flags = [.. flags, "-finstrument-functions", "-Dmain=student_main"];

        // The marked copy is compiled separately and quietly, so that no warning mentions the return macro.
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
        // The student's headers win over ours. The original folder comes last, for a header that was not copied because
        // a macro names it (#include NAME).
        string copy = CopyOf(file),
            name = Path.GetFileName(copy);
        string source = char.IsLetterOrDigit(name[0]) ? name : "./" + name;
        string[] options = ["-std=gnu99", "-Wall", "-O0", "-g", "-fno-common", .. flags];
        string[] includes = ["-I.", "-I", Bundled.Starters, "-idirafter", UserFiles.FolderOf(file.Path)];
        string[] arguments = [.. options, .. includes, "-c", "-xc", source, "-o", Path.Join(Folder, output)];
        string folder = UserFiles.FolderOf(copy);
        return (quiet ? Invoke(arguments, folder).Succeeded : Run(arguments, folder)) ? output : null;
    }

    /// <summary>
    /// Hides every symbol except <paramref name="exported"/>, so that a student's function named read, say, replaces
    /// neither libc's read nor another file's.
    /// </summary>
    private string? Isolate(string? compiled, params string[] exported)
    {
        if (compiled is not null && Tools.Find("objcopy") is { } objcopy)
            Tools.Run(objcopy, [.. exported.Select(name => "--keep-global-symbol=" + name), compiled], Folder);
        return compiled;
    }

    private bool Run(string[] arguments, string folder)
    {
        var (succeeded, printed) = Invoke(arguments, folder);
        _messages.Append(printed.Replace(CopiesFolder, ""));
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
