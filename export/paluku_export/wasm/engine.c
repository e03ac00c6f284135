/* What engine.js calls, beside the speaker's own functions. The files are not compiled in: the
 * script copies them here, so that they are fetched and cached apart from the code. */
#include "data.h"
#include "paluku_speaker.h"

#define EXPORT(name) __attribute__((export_name(#name)))
#define TEXT_BYTES (1 << 20)
#define PCM_SAMPLES 4096

static uint32_t voice[PALUKU_VOICE_BYTES / 4 + 1], lexicon[PALUKU_LEXICON_BYTES / 4 + 1];
static char text[TEXT_BYTES + 1];
static int16_t pcm[PCM_SAMPLES];

const uint32_t *const paluku_voice_data = voice, *const paluku_lexicon_data = lexicon;

enum { VOICE, LEXICON, TEXT, PCM };
static const struct {
    void *address;
    size_t bytes;
} buffers[] = {[VOICE] = {voice, PALUKU_VOICE_BYTES}, [LEXICON] = {lexicon, PALUKU_LEXICON_BYTES},
               [TEXT] = {text, TEXT_BYTES}, [PCM] = {pcm, sizeof pcm}};

EXPORT(bufferAddress) void *buffer_address(int buffer) { return buffers[buffer].address; }
EXPORT(bufferBytes) size_t buffer_bytes(int buffer) { return buffers[buffer].bytes; }
EXPORT(sampleRate) int sample_rate(void) { return PALUKU_SAMPLE_RATE; }
EXPORT(errorText) const char *error_text(int error) { return paluku_error_text(error); }
EXPORT(open) int open_speaker(void) { return paluku_speaker_open(); }
EXPORT(read) int read_samples(size_t count) { return paluku_speaker_read(pcm, count); }

EXPORT(say) int say(size_t bytes, int is_pronounced) {
    text[bytes] = 0;
    return is_pronounced ? paluku_speaker_say_pronounced(text) : paluku_speaker_say(text);
}

EXPORT(setProsody) int set_prosody(float rate, float pitch, float pitch_range, float volume) {
    return paluku_speaker_set_prosody(&(paluku_prosody){rate, pitch, pitch_range, volume});
}
