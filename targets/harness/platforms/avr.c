/* The harness on an ATmega1284, with no C library. simavr.c moves its data, and counts its cycles and stack. */
#include "avr-ports.h"
#include "shiftadd-harness.h"

#define PORT(address) (*(volatile uint8_t *)(address))
#define RAM_END 0x40FF

extern char __heap_start[];
static uintptr_t heap;

void platform_read(void *into, size_t bytes) {
    for (uint8_t *at = into; bytes > 0; bytes--) *at++ = PORT(PORT_READ);
}

void platform_write(const void *from, size_t bytes) {
    for (const uint8_t *at = from; bytes > 0; bytes--) PORT(PORT_WRITE) = *at++;
}

void *platform_allocate(size_t bytes) {
    const uintptr_t start = heap;
    if ((uint32_t)start + bytes > RAM_END - 256) PORT(PORT_COMMAND) = COMMAND_NO_ROOM;
    heap += bytes;
    return (void *)start;
}

void platform_release(void) {
    heap = (uintptr_t)__heap_start;
}

/* The simulator watches that the stack stays above the address in r25:r24. */
__attribute__((noinline)) void platform_start(void) {
    register uintptr_t limit __asm__("r24") = heap;
    __asm__ volatile("sts %0, %1" : : "n"(PORT_COMMAND), "r"((uint8_t)COMMAND_START), "r"(limit) : "memory");
}

__attribute__((noinline)) void platform_stop(struct usage *used) {
    PORT(PORT_COMMAND) = COMMAND_STOP;
    platform_read(used, sizeof *used);
}

/* The .init sections run in order from address 0. libgcc copies .data and clears .bss in .init4. */
__asm__(".section .vectors,\"ax\",@progbits\n jmp reset\n"
        ".section .init0,\"ax\",@progbits\n reset: clr r1\n"
        "ldi r28, 0xFF\n out 0x3D, r28\n ldi r28, 0x40\n out 0x3E, r28\n"
        ".section .init9,\"ax\",@progbits\n jmp run\n .text");

void run(void) {
    struct usage idle;
    platform_release();
    platform_start();
    platform_stop(&idle);
    harness_serve();
    for (;;) PORT(PORT_COMMAND) = COMMAND_EXIT;
}
