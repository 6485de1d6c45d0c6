/* measure COMMAND: runs a shell command, then prints its seconds and peak resident kibibytes on standard error. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

int main(int argc, char **argv) {
    struct timespec start, end;
    struct rusage usage;
    int status;
    if (argc != 2) return 2;

    clock_gettime(CLOCK_MONOTONIC, &start);
    if (fork() == 0) return execl("/bin/sh", "sh", "-c", argv[1], (char *)NULL);
    wait4(-1, &status, 0, &usage);
    clock_gettime(CLOCK_MONOTONIC, &end);
    fprintf(stderr, "\n%f %ld", (end.tv_sec - start.tv_sec) + (end.tv_nsec - start.tv_nsec) / 1e9, usage.ru_maxrss);
    return status != 0;
}
