namespace VmSimRepl.Testing;

/// <summary>The same correct MMU in both languages, with room for a mistake.</summary>
internal static class SampleMmus
{
    private const string InC = """
        #include <stdio.h>
        #include "mmu.h"
        static vmsim_addr_t upt;
        void mmu_init(vmsim_addr_t table) { upt = table; }
        pt_entry_t entry(vmsim_addr_t at) { pt_entry_t e; vmsim_read_real(&e, at, sizeof e); return e; }
        vmsim_addr_t mmu_translate(vmsim_addr_t a) {
            uint32_t table = entry(upt + (a >> 22) * 4);
            uint32_t frame = table == 0 ? 0 : entry(table + (a >> 12 & 0x3ff) * 4);
            if (frame != 0) return frame + a % 4096;
            vmsim_map_fault(a);
            return mmu_translate(a);
        }
        """;

    private const string InCSharp = """
        uint Entry(uint at) => sim.ReadReal(at);
        uint last;
        uint Translate(uint a)
        {
            uint table = Entry(sim.UpperTable + (a >> 22) * 4);
            last = table == 0 ? 0 : Entry(table + (a >> 12 & 0x3ff) * 4);
            if (last != 0) return last + a % 4096;
            sim.MapFault(a);
            return Translate(a);
        }
        sim.Mmu = Translate;
        """;

    public static void WriteTo(TempFolder folder, string right = "0x3ff", string wrong = "0x3ff")
    {
        folder.Write("mmu.c", InC.Replace(right, wrong));
        folder.Write("mmu.csx", InCSharp.Replace(right, wrong));
    }
}
