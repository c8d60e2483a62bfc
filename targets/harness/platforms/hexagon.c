/* The harness as a Linux program under qemu-hexagon, with no C library and no compiler runtime. */
#include <stdint.h>

static char arrays[1 << 24];
#define HEAP_START arrays
#define HEAP_END (arrays + sizeof arrays)
#define READ_STACK_POINTER(into) __asm__ volatile("%0 = r29" : "=r"(into))
#define CALLER_STACK (uint32_t *)__builtin_frame_address(0) + 2
#include "bare-metal.h"

enum { OPENAT = 56, READ = 63, WRITE = 64, EXIT = 93, HERE = -100, CREATE_TO_WRITE = 01101, STDERR = 2 };

static intptr_t request, reply;

static intptr_t linux_call(intptr_t number, intptr_t a, const void *b, intptr_t c, intptr_t d) {
    register intptr_t r0 __asm__("r0") = a;
    register const void *r1 __asm__("r1") = b;
    register intptr_t r2 __asm__("r2") = c;
    register intptr_t r3 __asm__("r3") = d;
    register intptr_t r6 __asm__("r6") = number;
    __asm__ volatile("trap0(#1)" : "+r"(r0) : "r"(r1), "r"(r2), "r"(r3), "r"(r6) : "memory");
    return r0;
}

static void stop(uintptr_t status, const char *message) {
    while (*message) linux_call(WRITE, STDERR, message++, 1, 0);
    for (;;) linux_call(EXIT, (intptr_t)status, 0, 0, 0);
}

void platform_read(void *into, size_t bytes) {
    if (linux_call(READ, request, into, (intptr_t)bytes, 0) != (intptr_t)bytes)
        stop(3, "harness: cannot read the request\n");
}

void platform_write(const void *from, size_t bytes) {
    if (linux_call(WRITE, reply, from, (intptr_t)bytes, 0) != (intptr_t)bytes)
        stop(3, "harness: cannot write the reply\n");
}

/* QEMU keeps a count of instructions in control register 21, for which the assembler has no name. */
static inline uint32_t read_counter(void) {
    register uint32_t r0 __asm__("r0");
    __asm__ volatile(".word 0x6a00c000 + (21 << 16)" : "=r"(r0) : : "memory");
    return r0;
}

static uint32_t instructions_in(uint32_t count) {
    return count;
}

void _start(void) {
    request = linux_call(OPENAT, HERE, "request.bin", 0, 0);
    reply = linux_call(OPENAT, HERE, "reply.bin", CREATE_TO_WRITE, 0644);
    serve();
}

/* The division helpers that clang calls. Debian has no compiler runtime for Hexagon. */
static uint64_t divide(uint64_t rest, uint64_t by, int wants_rest) {
    uint64_t quotient = 0;
    for (int bit = rest < by ? -1 : __builtin_clzll(by) - __builtin_clzll(rest); bit >= 0; bit--)
        if (rest >= by << bit) rest -= by << bit, quotient |= (uint64_t)1 << bit;
    return wants_rest ? rest : quotient;
}

static int64_t divide_signed(int64_t a, int64_t b, int wants_rest) {
    const uint64_t size = divide(a < 0 ? -(uint64_t)a : (uint64_t)a, b < 0 ? -(uint64_t)b : (uint64_t)b, wants_rest);
    return (int64_t)((wants_rest ? a : a ^ b) < 0 ? -size : size);
}

uint32_t __hexagon_udivsi3(uint32_t a, uint32_t b) { return (uint32_t)divide(a, b, 0); }
uint32_t __hexagon_umodsi3(uint32_t a, uint32_t b) { return (uint32_t)divide(a, b, 1); }
uint64_t __hexagon_udivdi3(uint64_t a, uint64_t b) { return divide(a, b, 0); }
uint64_t __hexagon_umoddi3(uint64_t a, uint64_t b) { return divide(a, b, 1); }
int32_t __hexagon_divsi3(int32_t a, int32_t b) { return (int32_t)divide_signed(a, b, 0); }
int32_t __hexagon_modsi3(int32_t a, int32_t b) { return (int32_t)divide_signed(a, b, 1); }
int64_t __hexagon_divdi3(int64_t a, int64_t b) { return divide_signed(a, b, 0); }
int64_t __hexagon_moddi3(int64_t a, int64_t b) { return divide_signed(a, b, 1); }

/* Only the benchmarks' peers divide floats. Newton's method gives 1 / b to about the last bit, from a guess made of its exponent. */
float __hexagon_divsf3(float a, float b) {
    union {
        float value;
        uint32_t bits;
    } inverse = {b};
    inverse.bits = 0x7EF311C7u - inverse.bits;
    for (int i = 0; i < 3; i++) inverse.value *= 2.0f - b * inverse.value;
    return a * inverse.value;
}
