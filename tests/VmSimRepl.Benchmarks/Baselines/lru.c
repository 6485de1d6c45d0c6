/* A course solution for trace replay: fscanf for the lines, and a linked list for LRU order in O(1).
 *
 *   lru FRAMES TRACE      prints the row that `vmsim trace --format csv` does
 */
#include <stdio.h>
#include <stdlib.h>

struct page {
    struct page *previous, *next; /* NULL while it is not resident */
    int dirty;
};

static struct page pages[1 << 20], ring = {&ring, &ring, 0};

static void take_out(struct page *page) {
    page->previous->next = page->next;
    page->next->previous = page->previous;
    page->next = NULL;
}

int main(int argc, char **argv) {
    FILE *trace = argc == 3 ? fopen(argv[2], "r") : NULL;
    if (!trace) return 2;

    long frames = atol(argv[1]), accesses = 0, faults = 0, writebacks = 0;
    unsigned address;
    for (char kind; fscanf(trace, "%x %c", &address, &kind) == 2; accesses++) {
        struct page *page = &pages[address >> 12];
        if (page->next) {
            take_out(page);
        } else if (++faults > frames) {
            writebacks += ring.next->dirty;
            ring.next->dirty = 0;
            take_out(ring.next);
        }
        *page = (struct page){ring.previous, &ring, page->dirty | (kind == 'W')};
        ring.previous = ring.previous->next = page;
    }
    printf("lru,%ld,%ld,%ld,%ld\n", frames, accesses, faults, writebacks);
}
