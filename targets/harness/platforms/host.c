/* The harness on the host. Each array is its own allocation, so that AddressSanitizer sees its ends. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "shiftadd-harness.h"

static FILE *request;
static FILE *reply;
static void *allocations[256];
static size_t allocated;
static struct timespec started;

static void require(int holds, const char *what) {
    if (holds) return;
    fprintf(stderr, "harness: cannot %s\n", what);
    exit(3);
}

void platform_read(void *into, size_t bytes) {
    require(fread(into, 1, bytes, request) == bytes, "read the request");
}

void platform_write(const void *from, size_t bytes) {
    require(fwrite(from, 1, bytes, reply) == bytes, "write the reply");
}

void *platform_allocate(size_t bytes) {
    void *memory = malloc(bytes);
    require(memory != NULL && allocated < sizeof allocations / sizeof *allocations, "allocate an array");
    return allocations[allocated++] = memory;
}

void platform_release(void) {
    while (allocated > 0) free(allocations[--allocated]);
}

void platform_start(void) {
    timespec_get(&started, TIME_UTC);
}

void platform_stop(struct usage *used) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    used->work = (uint32_t)((int64_t)(now.tv_sec - started.tv_sec) * 1000000000 + (now.tv_nsec - started.tv_nsec));
    used->stack = 0;
}

int main(void) {
    request = fopen("request.bin", "rb");
    reply = fopen("reply.bin", "wb");
    require(request != NULL && reply != NULL, "open its files");
    static char buffers[2][1 << 16];
    setvbuf(request, buffers[0], _IOFBF, sizeof buffers[0]);
    setvbuf(reply, buffers[1], _IOFBF, sizeof buffers[1]);
    harness_serve();
    fclose(request);
    return fclose(reply) != 0;
}
