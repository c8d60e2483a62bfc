/*
 * What the 32-bit platforms share: memory for arrays, and measuring a call. A platform defines HEAP_START,
 * HEAP_END and READ_STACK_POINTER before it includes this, and the three functions below after.
 */
#include "shiftadd-harness.h"

static void stop(uintptr_t status, const char *message);
static inline uint32_t read_counter(void);
static uint32_t instructions_in(uint32_t counts);

#ifndef CALLER_STACK
#define CALLER_STACK __builtin_dwarf_cfa()
#endif
#define STACK_WORDS 1024
#define PAINT 0xA5C3F00Du

static uintptr_t heap;
static uint32_t started, overhead;
static volatile uint32_t *painted;

void *platform_allocate(size_t bytes) {
    const uintptr_t start = (heap + 7) & ~(uintptr_t)7;
    if (bytes > (uintptr_t)(HEAP_END) - start) stop(3, "harness: an array does not fit in RAM\n");
    heap = start + bytes;
    return (void *)start;
}

void platform_release(void) {
    heap = (uintptr_t)(HEAP_START);
}

__attribute__((noinline)) void platform_start(void) {
    volatile uint32_t *own;
    READ_STACK_POINTER(own);
    painted = CALLER_STACK;
    for (volatile uint32_t *word = painted - STACK_WORDS; word < own; word++) *word = PAINT;
    started = read_counter();
}

__attribute__((noinline)) void platform_stop(struct usage *used) {
    const uint32_t counts = read_counter() - started;
    volatile uint32_t *deepest = painted - STACK_WORDS;
    while (deepest < painted && *deepest == PAINT) deepest++;
    used->stack = (uint32_t)(painted - deepest) * 4;
    used->work = instructions_in(counts) - overhead;
}

/* Measures an empty call, so as to leave the harness's own instructions out of the counts, then serves. */
static void serve(void) {
    struct usage idle;
    platform_start();
    platform_stop(&idle);
    overhead = idle.work;
    platform_release();
    harness_serve();
    stop(0, "");
}
