/* A test program small enough that you know every address in it.
 *
 *   vmsim run test.c                          on the built-in MMU
 *   vmsim run --mmu mmu.c --trace test.c      on yours, showing each translation
 *   vmsim debug mmu.c test.c                  on yours, in gdb
 */
#include <stdio.h>

#include "vmsim.h"

int main(void) {
    /* No LPT yet; then no page; then a mapped page; then another LPT. */
    vmsim_addr_t addresses[] = {0x00001234, 0x00005000, 0x00001238, 0x00c01234};
    int count = sizeof addresses / sizeof *addresses, wrong = 0;

    for (int i = 0; i < count; i++) {
        int value = 100 + i;
        vmsim_write(&value, addresses[i], sizeof value);
    }
    for (int i = 0; i < count; i++) {
        int value;
        vmsim_read(&value, addresses[i], sizeof value);
        printf("0x%08x holds %d%s\n", addresses[i], value, value == 100 + i ? "" : ", which is wrong");
        wrong += value != 100 + i;
    }
    return wrong > 0;
}
