/* The board's console. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

void print(const char *text);
void print_integer(int32_t value);

#endif
