/*
 * Runs avr.c's harness on libsimavr, which counts true cycles. This file is built for the host.
 * Usage: simavr [PROFILE] PROGRAM. PROFILE gets a line for each address that a call ran: the address, and its cycles.
 */
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <simavr/sim_io.h>
#include <stdio.h>
#include <stdlib.h>

#include "avr-ports.h"

#define FLASH_WORDS 65536
#define RETURN_ADDRESS_BYTES 2

static FILE *request, *reply;
static int measuring, calibrated, ended;
static uint64_t started, overhead, usage, cycles_at[FLASH_WORDS];
static unsigned usage_bytes, stack_top, stack_low, stack_limit;

static void require(int holds, const char *problem) {
    if (holds) return;
    fprintf(stderr, "harness: %s\n", problem);
    exit(3);
}

static unsigned word_at(const avr_t *avr, unsigned address) {
    return avr->data[address] | (unsigned)avr->data[address + 1] << 8;
}

static uint8_t on_read(avr_t *avr, avr_io_addr_t address, void *unused) {
    if (usage_bytes > 0) return (uint8_t)(usage >> 8 * (8 - usage_bytes--));
    const int byte = getc(request);
    require(byte != EOF, "cannot read the request");
    return (uint8_t)byte;
}

static void on_write(avr_t *avr, avr_io_addr_t address, uint8_t byte, void *unused) {
    putc(byte, reply);
}

static void on_command(avr_t *avr, avr_io_addr_t address, uint8_t command, void *unused) {
    require(command != COMMAND_NO_ROOM, "an array does not fit in RAM");
    ended = command == COMMAND_EXIT;
    measuring = command == COMMAND_START;
    if (measuring) {
        started = avr->cycle;
        stack_top = stack_low = word_at(avr, R_SPL) + RETURN_ADDRESS_BYTES;
        stack_limit = word_at(avr, 24);
    }
    if (command != COMMAND_STOP) return;
    if (!calibrated) overhead = avr->cycle - started, calibrated = 1;
    usage = (uint32_t)(avr->cycle - started - overhead) | (uint64_t)(stack_top - stack_low) << 32;
    usage_bytes = 8;
}

static void log_errors(avr_t *avr, const int level, const char *format, va_list arguments) {
    if (level == LOG_ERROR) vfprintf(stderr, format, arguments);
}

static void step(avr_t *avr) {
    const uint64_t before = avr->cycle;
    const avr_flashaddr_t pc = avr->pc;
    const int state = avr_run(avr);
    require(state != cpu_Crashed && state != cpu_Done, "the CPU faulted");
    if (!measuring) return;
    cycles_at[pc / 2 % FLASH_WORDS] += avr->cycle - before;
    /* The stack pointer is set a byte at a time, so it is looked at only after a push, a call, or an `out` to SPL. */
    const unsigned opcode = avr->flash[pc] | (unsigned)avr->flash[pc + 1] << 8;
    if ((opcode & 0xFE0F) != 0x920F && (opcode & 0xFE0E) != 0x940E && (opcode & 0xF000) != 0xD000 &&
        (opcode & 0xFE0F) != 0xBE0D)
        return;
    if (word_at(avr, R_SPL) < stack_low) stack_low = word_at(avr, R_SPL);
    require(stack_low >= stack_limit, "the stack does not fit in RAM");
}

int main(int count, char **arguments) {
    static elf_firmware_t firmware;
    avr_global_logger_set(log_errors);
    avr_t *avr = avr_make_mcu_by_name("atmega1284");
    require(avr && count > 1 && elf_read_firmware(arguments[count - 1], &firmware) == 0, "cannot load the program");
    avr_init(avr);
    avr_load_firmware(avr, &firmware);
    request = fopen("request.bin", "rb");
    reply = fopen("reply.bin", "wb");
    require(request && reply, "cannot open its files");
    avr_register_io_read(avr, PORT_READ, on_read, NULL);
    avr_register_io_write(avr, PORT_WRITE, on_write, NULL);
    avr_register_io_write(avr, PORT_COMMAND, on_command, NULL);
    while (!ended) step(avr);
    if (count > 2) {
        FILE *profile = fopen(arguments[1], "w");
        require(profile != NULL, "cannot write the profile");
        for (unsigned word = 0; word < FLASH_WORDS; word++)
            if (cycles_at[word] > 0) fprintf(profile, "%x %llu\n", 2 * word, (unsigned long long)cycles_at[word]);
        fclose(profile);
    }
    return fclose(reply) != 0;
}
