/* The simulated machine, as an MMU or a program sees it. */
#ifndef VMSIM_H
#define VMSIM_H

#include <stddef.h>
#include <stdint.h>

/* A simulated or a real address. */
typedef uint32_t vmsim_addr_t;

/* An entry of the UPT or of an LPT: a real address, or 0 for none. */
typedef uint32_t pt_entry_t;

/* Copy `size` bytes from real memory into `buffer`, or the other way. */
void vmsim_read_real(void *buffer, vmsim_addr_t real_addr, size_t size);
void vmsim_write_real(void *buffer, vmsim_addr_t real_addr, size_t size);

/* The fault handler: gives the page of `sim_addr` a frame, and an LPT if it has none. */
void vmsim_map_fault(vmsim_addr_t sim_addr);

/* These are for programs, and go through the MMU. An MMU cannot use them. */
void vmsim_read(void *buffer, vmsim_addr_t sim_addr, size_t size);
void vmsim_write(void *buffer, vmsim_addr_t sim_addr, size_t size);
vmsim_addr_t vmsim_alloc(size_t size);
void vmsim_free(vmsim_addr_t sim_addr);

#endif
