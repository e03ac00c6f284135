/* For the builds that link no C library: WebAssembly and Windows. */
#include <string.h>

void *memchr(const void *bytes, int wanted, size_t count) {
    for (const unsigned char *at = bytes; count > 0; count--, at++)
        if (*at == (unsigned char)wanted) return (void *)at;
    return NULL;
}

int memcmp(const void *a, const void *b, size_t count) {
    for (const unsigned char *x = a, *y = b; count > 0; count--, x++, y++)
        if (*x != *y) return *x - *y;
    return 0;
}

size_t strlen(const char *text) { return (size_t)(strchr(text, 0) - text); }

char *strchr(const char *text, int wanted) {
    for (; *text != (char)wanted; text++)
        if (!*text) return NULL;
    return (char *)text;
}

size_t strcspn(const char *text, const char *stops) {
    size_t length = 0;
    while (!strchr(stops, text[length])) length++; /* the final NUL is found too */
    return length;
}

int strncmp(const char *a, const char *b, size_t count) {
    for (; count > 0 && *a && *a == *b; count--) a++, b++;
    return count ? (unsigned char)*a - (unsigned char)*b : 0;
}

int strcmp(const char *a, const char *b) { return strncmp(a, b, (size_t)-1); }
char *strcpy(char *to, const char *from) { return memcpy(to, from, strlen(from) + 1); }
char *strcat(char *to, const char *from) { return strcpy(to + strlen(to), from), to; }
