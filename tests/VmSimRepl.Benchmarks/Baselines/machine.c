/* The lab's machine in C: each access walks both tables, and each use of real memory is bounds-checked.
 *
 *   machine walk LENGTH PASSES      as iterative-walk
 *   machine scatter BYTES STEPS     as scatter.csx
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define REAL_SIZE (128u << 20)

static char *memory;
static uint32_t free_table = 0x2000, free_frame = 0x400000;

static inline char *real(uint32_t address, size_t size) {
    if (address + size > REAL_SIZE) abort();
    return memory + address;
}

/* The entry at a real address, which gets a fresh page from the pool if it is 0. */
static inline uint32_t follow(uint32_t where, uint32_t *pool) {
    uint32_t page;
    memcpy(&page, real(where, sizeof page), sizeof page);
    if (__builtin_expect(page != 0, 1)) return page;
    memcpy(real(where, sizeof page), pool, sizeof page);
    return (*pool += 0x1000) - 0x1000;
}

static inline char *word_at(uint32_t address, int writes) {
    uint32_t table = follow(0x1000 + (address >> 22) * 4, &free_table);
    uint32_t frame = follow(table + ((address >> 12) & 0x3ff) * 4, &free_frame);
    return real(frame | (address & 0xfff), sizeof(uint64_t));
}

#include "workloads.h"

int main(int argc, char **argv) {
    if (argc != 4 || !(memory = calloc(1, REAL_SIZE))) return 2;
    run_workload(argv);
}
