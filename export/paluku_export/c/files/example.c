/* Writes speech to standard output as raw 16-bit PCM. A device would feed its DAC instead. */
#include <stdio.h>
#include <stdlib.h>

#include "paluku_speaker.h"

static int say(const char *text) {
#if PALUKU_PROMPT_COUNT
    char *end;
    const unsigned long prompt = strtoul(text, &end, 10);
    if (end > text && !*end && prompt < PALUKU_PROMPT_COUNT) text = paluku_prompts[prompt];
#endif
    return *text == '/' ? paluku_speaker_say_pronounced(text) : paluku_speaker_say(text);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: example TEXT | aplay -f S16_LE -r %d\n", PALUKU_SAMPLE_RATE);
        return 2;
    }
    int16_t pcm[256];
    int result = paluku_speaker_open();
    if (result == PALUKU_OK) result = say(argv[1]);
    if (result > 0) fprintf(stderr, "example: %d characters cannot be read\n", result);
    while (result >= 0 && (result = paluku_speaker_read(pcm, 256)) > 0)
        fwrite(pcm, sizeof *pcm, (size_t)result, stdout);
    if (result < 0) fprintf(stderr, "example: %s\n", paluku_error_text(result));
    return result < 0 || fflush(stdout) || ferror(stdout) ? 2 : 0;
}
