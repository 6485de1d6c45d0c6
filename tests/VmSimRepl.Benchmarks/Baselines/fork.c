// The work of fork.csx, done by the Linux kernel with pages of 4 KiB.
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct { long first, rest[511]; } Page;

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    long count = atol(argv[1]), forks = atol(argv[2]), total = 0;
    void *memory = mmap(NULL, count * sizeof(Page), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) return 1;
    madvise(memory, count * sizeof(Page), MADV_NOHUGEPAGE);

    volatile Page *pages = memory;
    for (long page = 0; page < count; page++) pages[page].first = page;
    for (long round = 0; round < forks; round++) {
        pid_t child = fork();
        if (child == 0) {
            for (long write = 0; write < 16; write++) pages[(round * 16 + write) * 37 % count].first = 0;
            _exit(0);
        }
        if (child < 0 || waitpid(child, NULL, 0) != child) return 1;
    }
    for (long page = 0; page < count; page++) total += pages[page].first;
    printf("%ld\n", total);
}
