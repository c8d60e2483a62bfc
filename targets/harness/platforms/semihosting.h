/* Files and the exit status through QEMU's semihosting. A platform defines `semihost` before it includes this. */
extern char heap_start[], ram_end[];
#define HEAP_START heap_start
#define HEAP_END ((uintptr_t)ram_end - 16384)
#include "bare-metal.h"

enum { SYS_OPEN = 1, SYS_WRITE0 = 4, SYS_WRITE = 5, SYS_READ = 6, SYS_EXIT_EXTENDED = 0x20 };

static uintptr_t request, reply;

static uintptr_t semihost3(uintptr_t operation, uintptr_t a, uintptr_t b, uintptr_t c) {
    const uintptr_t arguments[] = {a, b, c};
    return semihost(operation, arguments);
}

static void stop(uintptr_t status, const char *message) {
    semihost(SYS_WRITE0, message);
    for (;;) semihost3(SYS_EXIT_EXTENDED, 0x20026, status, 0);
}

void platform_read(void *into, size_t bytes) {
    if (bytes > 0 && semihost3(SYS_READ, request, (uintptr_t)into, bytes) != 0)
        stop(3, "harness: cannot read the request\n");
}

void platform_write(const void *from, size_t bytes) {
    if (bytes > 0 && semihost3(SYS_WRITE, reply, (uintptr_t)from, bytes) != 0)
        stop(3, "harness: cannot write the reply\n");
}

/* QEMU starts with its RAM cleared, so .bss is ready. */
__attribute__((noinline)) static void open_and_serve(void) {
    request = semihost3(SYS_OPEN, (uintptr_t) "request.bin", 1, 11);
    reply = semihost3(SYS_OPEN, (uintptr_t) "reply.bin", 5, 9);
    serve();
}

__attribute__((aligned(4))) static void fault(void) {
    stop(4, "harness: the CPU faulted\n");
}
