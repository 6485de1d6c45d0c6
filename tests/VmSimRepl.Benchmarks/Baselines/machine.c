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

static inline char *word_at(uint32_t address) {
    uint32_t table = follow(0x1000 + (address >> 22) * 4, &free_table);
    uint32_t frame = follow(table + ((address >> 12) & 0x3ff) * 4, &free_frame);
    return real(frame | (address & 0xfff), sizeof(uint64_t));
}

static inline uint64_t get(uint32_t address) {
    uint64_t word;
    memcpy(&word, word_at(address), sizeof word);
    return word;
}

static inline void put(uint32_t address, uint64_t word) { memcpy(word_at(address), &word, sizeof word); }

static uint64_t walk(uint32_t length, uint32_t passes) {
    const uint32_t array = 0x1000;
    for (uint32_t i = 0; i < length; i++) put(array + i * 8, i);
    for (uint32_t pass = 0; pass < passes; pass++) {
        uint64_t sum = 0;
        for (uint32_t i = 0; i < length; i++) {
            sum += get(array + i * 8);
            put(array + i * 8, sum);
        }
    }
    return get(array + (length - 1) * 8);
}

static uint64_t scatter(uint32_t bytes, uint32_t steps) {
    uint64_t seen = 0;
    uint32_t random = 1;
    for (uint32_t step = 0; step < steps; step++) {
        random = random * 1664525 + 1013904223;
        uint32_t address = (random >> 4) & (bytes - 8);
        uint64_t count = get(address);
        put(address, count + 1);
        seen += count;
    }
    return seen;
}

int main(int argc, char **argv) {
    if (argc != 4 || !(memory = calloc(1, REAL_SIZE))) return 2;
    uint32_t first = atol(argv[2]), second = atol(argv[3]);
    printf("%" PRId64 "\n", (int64_t)(argv[1][0] == 'w' ? walk(first, second) : scatter(first, second)));
}
