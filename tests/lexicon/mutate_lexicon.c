/* mutate_lexicon FILE ROUNDS WORD...: damages a lexicon at random and pronounces the words.
 * Prints how many files were refused, and how many look-ups failed and succeeded. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "paluku.h"

static uint32_t below(size_t limit) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((state >> 33) % limit);
}

static void mutate(uint8_t *data, size_t size) {
    static const uint8_t edges[] = {0, 1, 0x7f, 0x80, 0xfe, 0xff};
    for (uint32_t n = 1u << below(6); n > 0; n--) {
        const size_t at = below(size), run = below(8) ? 1 : 1 + below(64);
        const int value = below(2) ? edges[below(sizeof edges)] : data[at] ^ 1 << below(8);
        memset(data + at, value, run < size - at ? run : size - at);
    }
}

int main(int argc, char **argv) {
    static uint8_t original[1 << 20];
    FILE *file = fopen(argv[1], "rb");
    const size_t whole = fread(original, 1, sizeof original, file);
    paluku_lexicon *lexicon = malloc(paluku_lexicon_size());
    long refused = 0, failed = 0, spoken = 0;
    fclose(file);
    for (int round = atoi(argv[2]); round > 0; round--) {
        const size_t size = below(20) ? whole : 1 + below(whole);
        uint8_t *data = memcpy(malloc(size), original, size); /* exact, so overruns show */
        mutate(data, size);
        const int loaded = paluku_lexicon_load(lexicon, data, size) == PALUKU_OK;
        refused += !loaded;
        for (int i = 3; loaded && i < argc; i++) {
            char text[1024];
            paluku_word_info info;
            const int length =
                paluku_lexicon_pronounce(lexicon, argv[i], !below(4), text, sizeof text, &info);
            if (length >= 0 && (!length || strlen(text) != (size_t)length || info.word_class > 8))
                abort();
            failed += length == PALUKU_ERROR_DAMAGED;
            spoken += length > 0;
        }
        free(data);
    }
    free(lexicon);
    printf("%ld %ld %ld\n", refused, failed, spoken);
    return 0;
}
