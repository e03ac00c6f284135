/* A Windows program that opens the DLL by name, as ctypes does.
 *
 *     speak_with_dll DLL VOICE LEXICON OUTPUT WORD...
 *
 * Looks up the words, speaks them as one sentence, and writes the samples. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include "paluku.h"

#define CORE(name) ((__typeof__(&paluku_##name))GetProcAddress(dll, "paluku_" #name))
#define MAX_PHONES 400

static int checked(int result, int line) {
    if (result < 0) fprintf(stderr, "error %d at line %d\n", result, line), exit(1);
    return result;
}
#define CHECKED(call) checked(call, __LINE__)

static void *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    CHECKED(file ? fseek(file, 0, SEEK_END) : -1);
    void *data = malloc(*size = (size_t)ftell(file));
    rewind(file);
    CHECKED(fread(data, 1, *size, file) == *size ? 0 : -1);
    return data;
}

int main(int argc, char **argv) {
    static char text[8192];
    static paluku_phone phones[MAX_PHONES];
    HMODULE dll = LoadLibraryA(argv[1]);
    CHECKED(dll ? 0 : -1);

    size_t size;
    void *data = read_file(argv[2], &size);
    paluku_voice *voice = malloc(CORE(voice_size)());
    CHECKED(CORE(voice_load)(voice, data, size));
    data = read_file(argv[3], &size);
    paluku_lexicon *lexicon = malloc(CORE(lexicon_size)());
    CHECKED(CORE(lexicon_load)(lexicon, data, size));

    for (int i = 5; i < argc; i++) {
        strcat(text, "/content* ");
        CHECKED(CORE(lexicon_pronounce)(lexicon, argv[i], 0, text + strlen(text), 1024, NULL));
        strcat(text, " ");
    }
    strcat(text, ".");
    const size_t count = CHECKED(CORE(parse)(CORE(voice_phones)(voice), text, phones, MAX_PHONES));
    CHECKED(CORE(plan)(voice, phones, count, 0));
    CHECKED(CORE(trim)(voice, phones, count));
    CHECKED(CORE(set_prosody)(voice, phones, count, &(paluku_prosody){1.5f, 2, 1, 1}));

    paluku_stream *stream = malloc(CORE(stream_size)(voice));
    CORE(stream_start)(stream, voice, phones, count, 0);
    FILE *output = fopen(argv[4], "wb");
    int16_t pcm[320];
    while ((size = CORE(stream_read)(stream, pcm, 320))) fwrite(pcm, 2, size, output);
    return fclose(output);
}
