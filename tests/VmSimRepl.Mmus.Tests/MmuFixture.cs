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

    protected static readonly string[] Languages = ["csx", "c"];

    private protected TempFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Checks an MMU whose translate function has this body. The body starts on line 101.</summary>
    private protected CheckRun Check(string language, string body, bool swapping = false, string more = "")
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
        return Checker.Run(
            Folder.Write($"mmu.{language}", $"{head}{padding}uint {name}(uint a{more}) {{\n{body}\n}}"),
            swapping
        );
    }
}
