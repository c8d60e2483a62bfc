/* The harness on QEMU's RISC-V board `virt`, with no C library. Under `-icount shift=0`, minstret is exact. */
#include <stdint.h>

/* Naming Zicsr in -march would select the wrong libgcc. */
#define WITH_CSRS(code) ".option push\n.option arch,+zicsr\n" code "\n.option pop"

/* QEMU knows the call by these three uncompressed instructions, which must lie in one page. */
static uintptr_t semihost(uintptr_t operation, const void *arguments) {
    register uintptr_t a0 __asm__("a0") = operation;
    register const void *a1 __asm__("a1") = arguments;
    __asm__ volatile(".balign 16\n.option push\n.option norvc\nslli x0, x0, 31\nebreak\nsrai x0, x0, 7\n.option pop"
                     : "+r"(a0)
                     : "r"(a1)
                     : "memory");
    return a0;
}

#define READ_STACK_POINTER(into) __asm__ volatile("mv %0, sp" : "=r"(into))
#include "semihosting.h"

static inline uint32_t read_counter(void) {
    uint32_t count;
    __asm__ volatile(WITH_CSRS("csrr %0, minstret") : "=r"(count) : : "memory");
    return count;
}

static uint32_t instructions_in(uint32_t count) {
    return count;
}

__attribute__((used)) static void start(void) {
    __asm__ volatile(WITH_CSRS("csrw mtvec, %0") : : "r"(fault));
    open_and_serve();
}

__attribute__((naked, section(".boot"))) void reset(void) {
    __asm__("la sp, ram_end\n tail start");
}
