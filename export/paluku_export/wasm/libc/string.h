#include <stddef.h>

/* WebAssembly has instructions for these. */
#define memcpy __builtin_memcpy
#define memmove __builtin_memmove
#define memset __builtin_memset

void *memchr(const void *bytes, int wanted, size_t count);
int memcmp(const void *a, const void *b, size_t count);
size_t strlen(const char *text);
char *strchr(const char *text, int wanted);
size_t strcspn(const char *text, const char *stops);
int strncmp(const char *a, const char *b, size_t count);
int strcmp(const char *a, const char *b);
char *strcpy(char *to, const char *from);
char *strcat(char *to, const char *from);
