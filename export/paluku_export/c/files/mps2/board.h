/* The MPS2 board with no operating system. The host is a debugger or QEMU, by semihosting. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>
#include <stdint.h>

/* The host's command line after the program's path (which has no space); NULL if too long. */
const char *board_argument(char *buffer, size_t size);

void board_print(const char *text);
void board_print_figure(const char *name, uint64_t value);

/* Stands in for a DAC: appends to speech.raw on the host. */
void board_play(const int16_t *pcm, size_t count);

uint64_t board_nanoseconds(void); /* call it at least every 170 seconds */
size_t board_stack_used(void);    /* the most so far, in bytes */

#endif
