/* Damages a voice in seeded ways and speaks with every copy that loads. Run under sanitizers.
 * The core never looks at the checksum, so this is the case of a checksum made valid again. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "paluku.h"

static uint64_t seed = 88172645463325252u;
static uint32_t random_below(size_t limit) {
    seed ^= seed << 13, seed ^= seed >> 7, seed ^= seed << 17;
    return (uint32_t)(seed % limit);
}

static int speak(const paluku_voice *voice) {
    paluku_phone phones[8];
    int count = paluku_parse(paluku_voice_phones(voice), "/content* s ih1 ng ?", phones, 8);
    if (count < 0) return 0;
    for (int i = 0; i < count; i++) phones[i].label = "x^pau-s+ih=ng@1_3/A:0_0_0";
    const paluku_prosody prosody = {random_below(2) ? 1 : 5, 3, 1.5f, 1};
    paluku_plan(voice, phones, (size_t)count, 0);
    paluku_trim(voice, phones, (size_t)count);
    paluku_set_prosody(voice, phones, (size_t)count, &prosody);
    paluku_stream *stream = malloc(paluku_stream_size(voice));
    paluku_stream_start(stream, voice, phones, (size_t)count, 0);
    int16_t pcm[250];
    for (int i = 0; i < 8 && paluku_stream_read(stream, pcm, 250); i++) {}
    free(stream);
    return 1;
}

int main(int argc, char **argv) {
    static uint8_t original[1 << 22];
    FILE *file = argc == 3 ? fopen(argv[1], "rb") : NULL;
    if (!file) return 2;
    const size_t whole = fread(original, 1, sizeof original, file);
    fclose(file);
    paluku_voice *voice = malloc(paluku_voice_size());
    int refused = 0, spoken = 0;
    for (int round = atoi(argv[2]); round > 0; round--) {
        const size_t size = random_below(20) ? whole : 1 + random_below(whole);
        uint8_t *data = memcpy(malloc(size), original, size);
        for (uint32_t changes = 1 + random_below(4); changes > 0; changes--) {
            static const uint8_t edges[] = {0, 1, 0x7f, 0x80, 0xff, 0xc6, 0xdd, 0xdf};
            data[random_below(size)] = random_below(2) ? edges[random_below(8)] : (uint8_t)random_below(256);
        }
        if (paluku_voice_load(voice, data, size)) refused++;
        else spoken += speak(voice);
        free(data);
    }
    free(voice);
    printf("%d %d\n", refused, spoken);
    return 0;
}
