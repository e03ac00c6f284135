/* What the core needs on Windows beyond the compiler's own library, which has the mathematics
 * and the memory copies. Building a whole C runtime would take minutes. */
#include <stddef.h>

int __stdcall library_main(void *library, unsigned long reason, void *reserved) { return 1; }

void *memchr(const void *bytes, int wanted, size_t size) {
    for (const unsigned char *at = bytes; size--; at++)
        if (*at == (unsigned char)wanted) return (void *)at;
    return NULL;
}

char *strchr(const char *text, int wanted) {
    for (; *text != (char)wanted; text++)
        if (!*text) return NULL;
    return (char *)text;
}

size_t strlen(const char *text) {
    const volatile char *end = text; /* or the compiler makes this loop a call to strlen */
    while (*end) end++;
    return (size_t)(end - text);
}
