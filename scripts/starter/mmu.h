/* What an MMU provides. */
#ifndef MMU_H
#define MMU_H

#include "vmsim.h"

/* Called once, before any translation, with the real address of the UPT. */
void mmu_init(vmsim_addr_t upper_pt_addr);

/* Returns the real address that `sim_addr` maps to. An MMU for swapping may take a second parameter, and then sets the
 * referenced and dirty bits itself; vmsim defines this macro for one that does. */
#ifdef MMU_TAKES_WRITING
#include <stdbool.h>
vmsim_addr_t mmu_translate(vmsim_addr_t sim_addr, bool writing);
#else
vmsim_addr_t mmu_translate(vmsim_addr_t sim_addr);
#endif

#endif
