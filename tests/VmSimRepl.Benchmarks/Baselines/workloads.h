/* The two workloads, for a machine that defines word_at(address, writes). */
static inline uint64_t get(uint32_t address) {
    uint64_t word;
    memcpy(&word, word_at(address, 0), sizeof word);
    return word;
}

static inline void put(uint32_t address, uint64_t word) { memcpy(word_at(address, 1), &word, sizeof word); }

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

/* Runs the one that argv[1] names, with the next two arguments. */
static void run_workload(char **argv) {
    uint32_t first = atol(argv[2]), second = atol(argv[3]);
    printf("%" PRId64 "\n", (int64_t)(argv[1][0] == 'w' ? walk(first, second) : scatter(first, second)));
}
