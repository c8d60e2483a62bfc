/* Start-up code, and a console through the debugger or QEMU. Replace this file with your vendor's. */
#include "board.h"

enum { WRITE_TEXT = 0x04, STOP = 0x18, FINISHED = 0x20026, FAILED = 0x20023 };

extern char data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];
int main(void);

static void ask_debugger(uintptr_t request, uintptr_t argument) {
    __asm__ volatile("mov r0, %0\n mov r1, %1\n bkpt 0xab" : : "r"(request), "r"(argument) : "r0", "r1", "memory");
}

void print(const char *text) {
    ask_debugger(WRITE_TEXT, (uintptr_t)text);
}

static void print_digits(uint32_t value) {
    if (value >= 10) print_digits(value / 10);
    print((const char[]){(char)('0' + value % 10), '\0'});
}

void print_integer(int32_t value) {
    if (value < 0) print("-");
    print_digits(value < 0 ? 0u - (uint32_t)value : (uint32_t)value);
}

static void fault(void) {
    for (;;) ask_debugger(STOP, FAILED);
}

void reset(void) {
    for (char *to = data_start, *from = data_image; to < data_end;) *to++ = *from++;
    for (char *to = bss_start; to < bss_end;) *to++ = 0;
    ask_debugger(STOP, main() == 0 ? FINISHED : FAILED);
    fault();
}

__attribute__((used, section(".vectors"))) static const struct {
    char *stack;
    void (*reset)(void), (*nmi)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};
