/*
 * The harness on QEMU's Cortex-M boards, with no C library. Under `-icount shift=7` an instruction takes 128 ns,
 * so a 32-bit timer counts instructions. It runs at TIMER_MHZ, and is the FPGA's counter at the address
 * FPGA_COUNTER on the MPS boards, or else the nRF51's first timer.
 */
#include <stdint.h>

static uintptr_t semihost(uintptr_t operation, const void *arguments) {
    register uintptr_t r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

#define READ_STACK_POINTER(into) __asm__ volatile("mov %0, sp" : "=r"(into))
#include "semihosting.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define CPACR REGISTER(0xE000ED88)

#ifdef FPGA_COUNTER
static void start_counter(void) {}

static inline uint32_t read_counter(void) {
    return REGISTER(FPGA_COUNTER);
}
#else
static void start_counter(void) {
    REGISTER(0x40008508) = 3; /* 32 bits */
    REGISTER(0x40008510) = 0; /* no prescaler */
    REGISTER(0x40008000) = 1; /* start */
}

static inline uint32_t read_counter(void) {
    REGISTER(0x40008040) = 1; /* capture */
    return REGISTER(0x40008540);
}
#endif

static uint32_t instructions_in(uint32_t ticks) {
    const uint32_t per_125 = 16 * TIMER_MHZ;
    return ticks / per_125 * 125 + (ticks % per_125 * 125 + per_125 / 2) / per_125;
}

void reset(void) {
#ifdef __ARM_FP
    CPACR |= 0xFu << 20;
    __asm__ volatile("dsb\n isb");
#endif
    start_counter();
    open_and_serve();
}

__attribute__((used, section(".boot"))) static const struct {
    char *stack;
    void (*handlers[6])(void);
} vectors = {ram_end, {reset, fault, fault, fault, fault, fault}};
