/* Linked with a student's mmu.c, this is the child process that MmuProcess.cs talks to.
 *
 * Every message is three 32-bit words: a kind, and two arguments. The parent sends INIT or TRANSLATE. The child
 * answers with the MMU's calls, in order, and then DONE with the result. Only READ_REAL waits for a reply, which
 * is the bytes; WRITE_REAL is followed by its bytes.
 */
#undef main
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#define OURS __attribute__((no_instrument_function))

enum { INIT, TRANSLATE, DONE, READ_REAL, WRITE_REAL, MAP_FAULT, USED_SIMULATED_MEMORY, TOO_DEEP };
enum { MAX_DEPTH = 2000 };

void mmu_init(uint32_t upper_pt_addr);
uint32_t mmu_translate(uint32_t sim_addr);

static int from_parent, to_parent, depth;
static unsigned seconds;

/* The end of input means that the parent is gone. A failure means that the MMU passed a bad pointer. */
OURS static void transfer(int descriptor, char *bytes, size_t size) {
    while (size > 0) {
        ssize_t count = descriptor == to_parent ? write(descriptor, bytes, size) : read(descriptor, bytes, size);
        if (count == 0) _exit(0);
        if (count < 0) kill(getpid(), SIGSEGV), _exit(128 + SIGSEGV);
        bytes += count;
        size -= (size_t)count;
    }
}

OURS static void tell(uint32_t kind, uint32_t address, size_t size) {
    uint32_t words[3] = {kind, address, size > UINT32_MAX ? UINT32_MAX : (uint32_t)size};
    transfer(to_parent, (char *)words, sizeof words);
}

OURS static void give_up(uint32_t reason) {
    tell(reason, 0, 0);
    _exit(1);
}

OURS void vmsim_read_real(void *buffer, uint32_t real_addr, size_t size) {
    tell(READ_REAL, real_addr, size);
    transfer(from_parent, buffer, size);
}

OURS void vmsim_write_real(void *buffer, uint32_t real_addr, size_t size) {
    tell(WRITE_REAL, real_addr, size);
    transfer(to_parent, buffer, size);
}

OURS void vmsim_map_fault(uint32_t sim_addr) { tell(MAP_FAULT, sim_addr, 0); }

OURS void vmsim_read(void *buffer, uint32_t sim_addr, size_t size) { give_up(USED_SIMULATED_MEMORY); }
OURS void vmsim_write(void *buffer, uint32_t sim_addr, size_t size) { give_up(USED_SIMULATED_MEMORY); }
OURS void vmsim_free(uint32_t sim_addr) { give_up(USED_SIMULATED_MEMORY); }
OURS uint32_t vmsim_alloc(size_t size) { return give_up(USED_SIMULATED_MEMORY), 0; }

/* -finstrument-functions calls these around each of the student's functions. */
OURS void __cyg_profile_func_enter(void *function, void *caller) {
    if (++depth > MAX_DEPTH) give_up(TOO_DEEP);
}

OURS void __cyg_profile_func_exit(void *function, void *caller) { depth--; }

/* The pipes move aside, so that the MMU's printf goes to standard error and its scanf finds nothing. */
OURS static void isolate(void) {
    from_parent = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 10);
    to_parent = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 10);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setvbuf(stdout, NULL, _IONBF, 0);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});

    /* Ctrl+C at the prompt reaches this process too, and is the parent's to handle. */
    signal(SIGINT, SIG_IGN);
    signal(SIGPIPE, SIG_DFL);
}

OURS int main(int argc, char **argv) {
    seconds = argc > 1 ? (unsigned)atoi(argv[1]) : 0;
    isolate();
    for (uint32_t words[3];;) {
        uint32_t result = 0;
        transfer(from_parent, (char *)words, sizeof words);

        /* The alarm ends a hang even if the parent is no longer there to. */
        alarm(seconds);
        if (words[0] == INIT) mmu_init(words[1]);
        else result = mmu_translate(words[1]);
        alarm(0);
        tell(DONE, result, 0);
    }
}
