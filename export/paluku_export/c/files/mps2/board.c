#include "board.h"

#include <string.h>

#define COPROCESSOR_ACCESS (*(volatile uint32_t *)0xe000ed88)
#define TIMER ((volatile uint32_t *)0x40000000) /* counts down at 25 MHz */
#define TICK_NANOSECONDS 40
#define UNUSED_STACK 0x5a5a5a5au

enum { TIMER_CONTROL, TIMER_VALUE, TIMER_RELOAD };
enum { HOST_OPEN = 1, HOST_PRINT = 4, HOST_WRITE = 5, HOST_COMMAND_LINE = 0x15, HOST_EXIT = 0x20 };

extern uint32_t stack_start[], stack_end[], data_source[], data_start[], data_end[], bss_start[], bss_end[];
int main(void);

static int call_host(int operation, const void *arguments) {
    register int r0 __asm__("r0") = operation;
    register const void *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static void leave(int status) {
    const int arguments[] = {0x20026 /* the application has ended */, status};
    for (;;) call_host(HOST_EXIT, arguments);
}

static void fault(void) {
    board_print("processor fault\n");
    leave(1);
}

void board_reset(void) {
    COPROCESSOR_ACCESS |= 0xfu << 20; /* turns the floating-point unit on */
    __asm__ volatile("dsb; isb");
    for (volatile uint32_t *word = stack_start; word < stack_end - 32; word++) *word = UNUSED_STACK;
    memcpy(data_start, data_source, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    TIMER[TIMER_RELOAD] = TIMER[TIMER_VALUE] = UINT32_MAX, TIMER[TIMER_CONTROL] = 1;
    leave(main());
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void); /* reset, non-maskable interrupt, hard fault */
} vectors = {stack_end, {board_reset, fault, fault}};

const char *board_argument(char *buffer, size_t size) {
    uintptr_t arguments[] = {(uintptr_t)buffer, size};
    if (call_host(HOST_COMMAND_LINE, arguments) != 0) return NULL;
    const char *space = strchr(buffer, ' ');
    return space ? space + 1 : "";
}

void board_print(const char *text) { call_host(HOST_PRINT, text); }

void board_print_figure(const char *name, uint64_t value) {
    char text[24], *start = text + sizeof text;
    *--start = 0, *--start = '\n';
    do *--start = (char)('0' + value % 10);
    while (value /= 10);
    *--start = ' ';
    board_print(name), board_print(start);
}

void board_play(const int16_t *pcm, size_t count) {
    static const char name[] = "speech.raw";
    static int file;
    const uintptr_t opening[] = {(uintptr_t)name, 5 /* "wb" */, sizeof name - 1};
    if (!file) file = call_host(HOST_OPEN, opening);
    const uintptr_t writing[] = {(uintptr_t)file, (uintptr_t)pcm, count * sizeof *pcm};
    if (file < 0 || call_host(HOST_WRITE, writing) != 0) board_print("cannot write speech.raw\n"), leave(2);
}

uint64_t board_nanoseconds(void) {
    static uint64_t ticks;
    ticks += (uint32_t)(~TIMER[TIMER_VALUE] - (uint32_t)ticks);
    return ticks * TICK_NANOSECONDS;
}

size_t board_stack_used(void) {
    const uint32_t *word = stack_start;
    while (*word == UNUSED_STACK) word++;
    return (uintptr_t)stack_end - (uintptr_t)word;
}
