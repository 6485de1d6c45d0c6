namespace VmSimRepl.Mmus.Tests;

/// <summary>
/// The MMUs of these tests are written in what C and C# have in common, so that each is checked in both languages.
/// </summary>
public abstract class MmuFixture : IDisposable
{
    protected const string Correct = """
        uint upperAt = UPT + (a >> 22) * 4;
        uint upper = Read(upperAt);
        if (upper == 0) { Fault(a); return T(a); }
        uint lowerAt = upper + ((a >> 12) & 0x3ff) * 4;
        uint lower = Read(lowerAt);
        if (lower == 0) { Fault(a); return T(a); }
        return lower | (a & 0xfff);
        """;

    protected static readonly string WithFlags = Correct
        .Replace("lower == 0", "(lower & 1) == 0")
        .Replace("lower | (", "(lower & 0xfffff000) | (");

    protected static readonly string[] CorrectBodies =
    [
        Correct,
        // Reads the entries again instead of recursing, and prints.
        """
            Say(a);
            if (Read(UPT + a / 0x400000 * 4) == 0) Fault(a);
            uint at = Read(UPT + a / 0x400000 * 4) + a / 4096 % 1024 * 4;
            if (Read(at) == 0) Fault(a);
            return Read(at) + a % 4096;
            """,
        // Loops, tests the UPT entry only after following it, and faults on the page's first address.
        """
            for (;;) {
                uint table = Read(UPT + ((a >> 20) & 0xffc)), frame = Read(table + ((a >> 10) & 0xffc));
                if (table != 0 && frame != 0) return frame + (a << 20 >> 20);
                Fault(a & 0xfffff000);
            }
            """,
        // Remembers its last translation.
        """
            if (lastFrame != 0 && lastPage == a >> 12) return lastFrame | (a & 0xfff);
            uint upper = Read(UPT + (a >> 22) * 4);
            lastFrame = upper == 0 ? 0 : Read(upper + (a << 10 >> 22) * 4);
            lastPage = a >> 12;
            if (lastFrame == 0) Fault(a);
            return T(a);
            """,
    ];

    protected static readonly string[] Languages = ["csx", "c"];

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected CheckRun Check(string language, string body, bool swapping = false, string more = "") =>
        Checker.Run(Write(language, body, more), swapping);

    /// <summary>Writes an MMU whose translate function has this body. The body starts on line 101.</summary>
    private protected string Write(string language, string body, string more = "")
    {
        if (language == "c")
            Surroundings.Require("cc");
        string head =
            language == "c"
                ? """
                    #include <assert.h>
                    #include <stdio.h>
                    #include <stdlib.h>
                    #include "mmu.h"
                    #define uint uint32_t
                    #define T mmu_translate
                    #define Fault vmsim_map_fault
                    #define Say(a) printf("at %x\n", a)
                    uint UPT, lastPage, lastFrame;
                    void mmu_init(vmsim_addr_t table) { UPT = table; }
                    uint Read(uint at) { pt_entry_t entry; vmsim_read_real(&entry, at, sizeof entry); return entry; }
                    """
                : """
                    uint UPT = sim.UpperTable, lastPage, lastFrame;
                    uint Read(uint at) => sim.ReadReal(at);
                    void Fault(uint a) => sim.MapFault(a);
                    void Say(uint a) => Console.WriteLine(a);
                    sim.Mmu = T;
                    """;
        string padding = new('\n', 100 - head.Split('\n').Length),
            name = language == "c" ? "mmu_translate" : "T";
        return Folder.Write($"mmu.{language}", $"{head}{padding}uint {name}(uint a{more}) {{\n{body}\n}}");
    }
}
