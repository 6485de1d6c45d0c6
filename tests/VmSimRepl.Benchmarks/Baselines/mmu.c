/* A correct MMU, for timing `vmsim check`. */
#include "mmu.h"

static vmsim_addr_t upt;

void mmu_init(vmsim_addr_t table) { upt = table; }

static pt_entry_t entry(vmsim_addr_t table, uint32_t index) {
    pt_entry_t value = 0;
    if (table) vmsim_read_real(&value, table + index % 1024 * 4, sizeof value);
    return value;
}

vmsim_addr_t mmu_translate(vmsim_addr_t address) {
    pt_entry_t frame = entry(entry(upt, address >> 22), address >> 12);
    if (frame) return frame + address % 4096;
    vmsim_map_fault(address);
    return mmu_translate(address);
}
