/* What a platform gives the generated driver, and the driver's readers. See ../protocol.ts. */
#ifndef SHIFTADD_HARNESS_H
#define SHIFTADD_HARNESS_H

#include <stddef.h>
#include <stdint.h>

struct usage {
    uint32_t work;  /* instructions on an emulator, nanoseconds on the host */
    uint32_t stack; /* bytes, or 0 where it is not measured */
};

void platform_read(void *into, size_t bytes);
void platform_write(const void *from, size_t bytes);
/* Memory for one call's arrays, aligned to 8 bytes. platform_release frees it all. */
void *platform_allocate(size_t bytes);
void platform_release(void);
void platform_start(void);
void platform_stop(struct usage *used);

void harness_serve(void);

struct array {
    void *at;
    int32_t count;
    size_t bytes;
};

static inline int32_t read_word(void) {
    int32_t word;
    platform_read(&word, sizeof word);
    return word;
}

static inline int64_t read_scalar(void) {
    int64_t value;
    platform_read(&value, sizeof value);
    return value;
}

static inline void *read_array(struct array *arrays, int index, size_t size) {
    struct array *array = &arrays[index];
    array->count = read_word();
    array->bytes = (size_t)array->count * size;
    const int32_t same = read_word();
    const size_t skipped = (size_t)read_word() * size;
    const size_t room = skipped + (size_t)read_word() * size;
    /* An empty array still has an address of its own. */
    array->at = same >= 0 ? arrays[same].at : (char *)platform_allocate(room > 0 ? room : 1) + skipped;
    platform_read(array->at, array->bytes);
    return array->at;
}

static inline void write_result(int64_t result, const struct usage *used) {
    platform_write(&result, sizeof result);
    platform_write(used, sizeof *used);
}

#endif
