namespace VmSimRepl.Scripting;

/// <summary>Our equivalents for names from C, Java and the course's C library.</summary>
internal static class ForeignNames
{
    /// <summary>Names that can be replaced word for word.</summary>
    public static Dictionary<string, string> Words { get; } =
        new()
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
            ["unsigned long long"] = "ulong",
            ["unsigned long"] = "ulong",
            ["unsigned short"] = "ushort",
            ["unsigned char"] = "byte",
            ["unsigned int"] = "uint",
            ["unsigned"] = "uint",
            ["long long"] = "long",
            ["vmsim_addr_t"] = "uint",
            ["pt_entry_t"] = "uint",
            ["mmu_translate"] = "sim.Translate",
            ["upper_pt_addr"] = "sim.UpperTable",
            ["malloc"] = "sim.Alloc",
            ["puts"] = "Console.WriteLine",
            ["argc"] = "Args.Length",
            ["assert"] = "System.Diagnostics.Debug.Assert",
            ["boolean"] = "bool",
            ["super"] = "base",
            ["Integer.parseInt"] = "int.Parse",
            ["Integer.MAX_VALUE"] = "int.MaxValue",
            ["Integer"] = "int",
            ["HashMap"] = "Dictionary",
            ["System.out.println"] = "Console.WriteLine",
            ["System.out.print"] = "Console.Write",
            ["System.err.println"] = "Console.Error.WriteLine",
            ["System.exit"] = "Environment.Exit",
        };

    /// <summary>Names whose equivalent is used differently, so the hint gives an example.</summary>
    public static Dictionary<string, (string Example, string Remark)> Uses { get; } =
        new()
        {
            ["NULL"] = ("null", ", or 0 for an empty entry"),
            ["mmu_init"] = ("sim.Mmu = Translate", "; the table's address is sim.UpperTable"),
            ["printf"] = ("Console.WriteLine($\"{value:x8}\")", ""),
            ["fprintf"] = ("Console.Error.WriteLine($\"{value:x8}\")", ""),
            ["System.out.printf"] = ("Console.WriteLine($\"{value:x8}\")", ""),
            ["Integer.toHexString"] = ("value.ToString(\"x\")", ""),
            ["Integer.toBinaryString"] = ("value.ToString(\"b\")", ""),
            ["random"] = ("var random = new GlibcRandom(); random.Next()", ""),
            ["rand"] = ("var random = new GlibcRandom(); random.Next()", ""),
            ["argv"] = ("Args", ", which starts at the first argument"),
            ["exit"] = ("Environment.Exit(1)", ", or :quit at the prompt"),
        };

    /// <summary>A sentence that gives our equivalent of a name. Null if the name is in neither table.</summary>
    public static string? Explain(string name) =>
        Words.TryGetValue(name, out string? word) ? $"Here, {name} is spelled {word}."
        : Uses.TryGetValue(name, out var use) ? $"Here, {name} is spelled {use.Example}{use.Remark}"
        : null;

    /// <summary>The member of <c>sim</c> that a name stands for, if any.</summary>
    public static string? MemberFor(string name) =>
        (Words.GetValueOrDefault(name) ?? Uses.GetValueOrDefault(name).Example)?.Split('.', '(', '<', ' ')
            is ["sim", var member, ..]
            ? member
            : null;
}
