/* The machine in C with clock swapping and an LRU TLB, as a course solution would have them.
 *
 *   paging walk|scatter SIZE COUNT FRAMES TLB      0 frames for enough, and 0 entries for no TLB
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_FRAMES 30000
#define MAX_TLB 64
#define PRESENT 1u
#define USED 2u
#define WRITTEN 4u

typedef struct { char bytes[4096]; } page_t;

static uint32_t *directory[1024];
static page_t frames[MAX_FRAMES], *disk[1 << 20];
static struct { uint32_t page, *entry; } owner[MAX_FRAMES], tlb[MAX_TLB];
static unsigned frame_limit, frames_taken, clock_hand, tlb_limit, tlb_taken;

static unsigned take_frame(void) {
    if (frames_taken < frame_limit) return frames_taken++;
    unsigned frame;
    for (;;) {
        frame = clock_hand;
        if (++clock_hand == frame_limit) clock_hand = 0;
        if (!(*owner[frame].entry & USED)) break;
        *owner[frame].entry ^= USED;
    }

    uint32_t page = owner[frame].page;
    if (*owner[frame].entry & WRITTEN) {
        if (!disk[page]) disk[page] = malloc(sizeof(page_t));
        *disk[page] = frames[frame];
    }
    *owner[frame].entry = 0;
    for (unsigned i = 0; i < tlb_taken; i++)
        if (tlb[i].page == page) memmove(&tlb[i], &tlb[i + 1], (--tlb_taken - i) * sizeof tlb[0]);
    return frame;
}

static __attribute__((noinline)) void page_in(uint32_t page, uint32_t *entry) {
    unsigned frame = take_frame();
    frames[frame] = disk[page] ? *disk[page] : (page_t){{0}};
    owner[frame].page = page;
    owner[frame].entry = entry;
    *entry = frame << 12 | PRESENT;
}

static inline uint32_t *entry_in_tables(uint32_t page) {
    if (!directory[page >> 10]) directory[page >> 10] = calloc(1024, sizeof(uint32_t));
    uint32_t *entry = &directory[page >> 10][page & 1023];
    if (!(*entry & PRESENT)) page_in(page, entry);
    return entry;
}

/* The newest entry is first, so that a repeat costs one comparison. */
static inline uint32_t *entry_in_tlb(uint32_t page) {
    if (tlb_taken > 0 && tlb[0].page == page) return tlb[0].entry;
    unsigned found = 1;
    while (found < tlb_taken && tlb[found].page != page) found++;

    uint32_t *entry;
    if (found < tlb_taken) {
        entry = tlb[found].entry;
    } else {
        entry = entry_in_tables(page);
        found = tlb_taken < tlb_limit ? tlb_taken++ : tlb_limit - 1;
    }
    memmove(&tlb[1], &tlb[0], found * sizeof tlb[0]);
    tlb[0].page = page;
    tlb[0].entry = entry;
    return entry;
}

static inline char *word_at(uint32_t address, int writes) {
    uint32_t *entry = tlb_limit ? entry_in_tlb(address >> 12) : entry_in_tables(address >> 12);
    *entry |= writes ? USED | WRITTEN : USED;
    if (*entry >> 12 >= frame_limit) abort();
    return frames[*entry >> 12].bytes + (address & 0xfff);
}

#include "workloads.h"

int main(int argc, char **argv) {
    if (argc != 6 || (frame_limit = atoi(argv[4])) > MAX_FRAMES || (tlb_limit = atoi(argv[5])) > MAX_TLB) return 2;
    if (frame_limit == 0) frame_limit = MAX_FRAMES;
    run_workload(argv);
}
