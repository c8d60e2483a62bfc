/*
 * The harness on QEMU's MPS2 boards, with no C library: reset code, files through semihosting, and an
 * instruction count. Under `-icount shift=7` an instruction takes 128 ns, which is 3.2 ticks of the 25 MHz timer.
 */
#include "shiftadd-harness.h"

#define TIMER ((volatile uint32_t *)0x40000000) /* control, value, reload */
#define CPACR (*(volatile uint32_t *)0xE000ED88)
#define STACK_WORDS 1024
#define PAINT 0xA5C3F00Du

enum { SYS_OPEN = 1, SYS_WRITE0 = 4, SYS_WRITE = 5, SYS_READ = 6, SYS_EXIT_EXTENDED = 0x20 };

extern uint32_t bss_start[], bss_end[], stack_top[];

static uintptr_t request, reply, heap;
static uint32_t started, overhead;
static volatile uint32_t *painted;

static uintptr_t semihost(uintptr_t operation, const void *arguments) {
    register uintptr_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static uintptr_t semihost3(uintptr_t operation, uintptr_t a, uintptr_t b, uintptr_t c) {
    const uintptr_t arguments[] = {a, b, c};
    return semihost(operation, arguments);
}

static void stop(uintptr_t status, const char *message) {
    semihost(SYS_WRITE0, message);
    for (;;) semihost3(SYS_EXIT_EXTENDED, 0x20026, status, 0);
}

void platform_read(void *into, size_t bytes) {
    if (semihost3(SYS_READ, request, (uintptr_t)into, bytes) != 0) stop(3, "harness: cannot read the request\n");
}

void platform_write(const void *from, size_t bytes) {
    if (semihost3(SYS_WRITE, reply, (uintptr_t)from, bytes) != 0) stop(3, "harness: cannot write the reply\n");
}

void *platform_allocate(size_t bytes) {
    const uintptr_t start = (heap + 7) & ~(uintptr_t)7;
    heap = start + bytes;
    if (heap > (uintptr_t)stack_top - 16384) stop(3, "harness: the arrays do not fit in RAM\n");
    return (void *)start;
}

void platform_release(void) {
    heap = (uintptr_t)bss_end;
}

/* Entered with the caller's stack pointer, from which the kernel's own use is measured. */
__attribute__((used)) static void start_from(uint32_t *caller) {
    volatile uint32_t *own;
    __asm__ volatile("mov %0, sp" : "=r"(own));
    painted = caller;
    for (volatile uint32_t *word = caller - STACK_WORDS; word < own; word++) *word = PAINT;
    started = TIMER[1];
}

__attribute__((naked)) void platform_start(void) {
    __asm__("mov r0, sp\n b start_from");
}

__attribute__((noinline)) void platform_stop(struct usage *used) {
    const uint32_t ticks = started - TIMER[1];
    volatile uint32_t *deepest = painted - STACK_WORDS;
    while (deepest < painted && *deepest == PAINT) deepest++;
    used->stack = (uint32_t)(painted - deepest) * 4;
    used->work = ticks / 16 * 5 + (ticks % 16 * 5 + 8) / 16 - overhead;
}

__attribute__((noinline)) static void run(void) {
    struct usage idle;
    request = semihost3(SYS_OPEN, (uintptr_t) "request.bin", 1, 11);
    reply = semihost3(SYS_OPEN, (uintptr_t) "reply.bin", 5, 9);
    TIMER[2] = TIMER[1] = UINT32_MAX;
    TIMER[0] = 1;
    platform_start();
    platform_stop(&idle);
    overhead = idle.work;
    platform_release();
    harness_serve();
    stop(0, "");
}

void reset(void) {
#ifdef __ARM_FP
    CPACR |= 0xFu << 20;
    __asm__ volatile("dsb\n isb");
#endif
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) *word = 0;
    run();
}

static void fault(void) {
    stop(4, "harness: the CPU faulted\n");
}

__attribute__((used, section(".vectors"))) static const struct {
    uint32_t *stack;
    void (*handlers[6])(void);
} vectors = {stack_top, {reset, fault, fault, fault, fault, fault}};
