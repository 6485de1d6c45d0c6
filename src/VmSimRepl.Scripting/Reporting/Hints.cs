using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace VmSimRepl.Scripting;

/// <summary>One line on what to write instead, for C habits and for the C# that scripts do not allow.</summary>
internal static partial class Hints
{
    private static readonly Dictionary<string, string> Spellings = new()
    {
        ["uint8_t"] = "byte",
        ["uint16_t"] = "ushort",
        ["uint32_t"] = "uint",
        ["uint64_t"] = "ulong",
        ["int8_t"] = "sbyte",
        ["int16_t"] = "short",
        ["int32_t"] = "int",
        ["int64_t"] = "long",
        ["size_t"] = "ulong",
        ["uintptr_t"] = "ulong",
        ["unsigned"] = "uint (or ulong, ushort, byte)",
        ["vmsim_addr_t"] = "uint",
        ["pt_entry_t"] = "uint",
        ["NULL"] = "null, or 0 for an empty entry",
        ["vmsim_read"] = "sim.Read<T>(address), which returns the value",
        ["vmsim_write"] = "sim.Write(address, value)",
        ["vmsim_read_real"] = "sim.ReadReal(address), which returns the value",
        ["vmsim_write_real"] = "sim.WriteReal(address, value)",
        ["vmsim_alloc"] = "sim.Alloc(size)",
        ["vmsim_free"] = "sim.Free(address)",
        ["vmsim_map_fault"] = "sim.MapFault(address)",
        ["mmu_translate"] = "sim.Translate(address)",
        ["upper_pt_addr"] = "sim.UpperTable",
        ["malloc"] = "sim.Alloc(size)",
        ["free"] = "sim.Free(address)",
        ["printf"] = "Console.WriteLine($\"{value:x8}\")",
        ["puts"] = "Console.WriteLine(text)",
        ["fprintf"] = "Console.Error.WriteLine($\"{value:x8}\")",
        ["random"] = "var random = new GlibcRandom(); random.Next()",
        ["rand"] = "var random = new GlibcRandom(); random.Next()",
        ["argv"] = "Args, which starts at the first argument",
        ["argc"] = "Args.Length",
        ["args"] = "Args",
        ["exit"] = "Environment.Exit(code), or :quit at the prompt",
        ["quit"] = ":quit",
        ["help"] = ":help",
    };

    public static string? For(Diagnostic diagnostic)
    {
        if (diagnostic.Location.SourceTree?.GetText() is not { } text)
            return null;
        string line = text.Lines.GetLineFromPosition(diagnostic.Location.SourceSpan.Start).ToString().TrimStart();
        string flagged = text.ToString(diagnostic.Location.SourceSpan);
        return diagnostic.Id switch
        {
            "CS0103" or "CS0246" when Spellings.TryGetValue(flagged, out string? spelling) => Spelled(
                flagged,
                spelling
            ),
            "CS8345" =>
                "A top-level variable cannot be a span. Use a byte[], or put the code inside { } or a function.",
            "CS7021" or "CS8956" => "A script has no namespaces. Remove the namespace and keep what is in it.",
            "CS1109" or "CS9283" =>
                "Write an extension method at the top level, outside any class: static int Twice(this int n) => 2 * n;",
            "CS8641" =>
                "The if was submitted already. Type it again and use Alt+Enter to put else in the same submission.",
            "CS0006" when line.Contains("nuget:", StringComparison.OrdinalIgnoreCase) =>
                "#r takes the path of a local .dll. Packages are not fetched.",
            "CS0266" when diagnostic.GetMessage(null).Contains("'uint'", StringComparison.Ordinal) =>
                "C# does not narrow a number silently. Use a cast: (uint)(...).",
            _ when UsingDeclaration().IsMatch(line) && !line.Contains('{') =>
                "A script's top level has no 'using var'. Write using (var x "
                    + "= ...) { ... }, or put the code inside { }.",
            _ when line.StartsWith("#include", StringComparison.Ordinal) =>
                "Nothing needs including: sim is ready. To use another script, write #load \"file.csx\".",

            // A C declaration often fails as bad syntax, before any name is looked up.
            "CS1001"
            or "CS1002"
            or "CS1003"
            or "CS1026"
                when CType().Match(line) is { Success: true, Value: var word }
                    && Spellings.TryGetValue(word, out string? spelling) => Spelled(word, spelling),
            _ => null,
        };
    }

    private static string Spelled(string word, string spelling) => $"Here, {word} is spelled {spelling}";

    [GeneratedRegex(@"^(await\s+)?using\s+(?!static\b)[\w.<>]+\s+\w+\s*=")]
    private static partial Regex UsingDeclaration();

    [GeneratedRegex(@"\b(unsigned|\w+_t)\b")]
    private static partial Regex CType();
}
