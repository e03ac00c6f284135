/* Speaks text with the voice that is compiled in.
 *
 * There is one speaker, in static memory. Its functions must not interrupt each other. Those that
 * can fail return a negative paluku_error, which paluku_error_text describes.
 */
#ifndef PALUKU_SPEAKER_H
#define PALUKU_SPEAKER_H

#include "paluku.h"
#include "paluku_config.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Checks the voice and the lexicon. Call it first. */
int paluku_speaker_open(void);

/* Starts on English in UTF-8, in place of whatever was being said; "" only stops. `text` must
 * stay in place until the last read. Returns how many of its characters cannot be read and will
 * be passed over, or PALUKU_ERROR_TEXT if the export has no lexicon. */
int paluku_speaker_say(const char *text);

/* The same for what `paluku text --show pronounced` prints, and for a prompt. Returns 0. */
int paluku_speaker_say_pronounced(const char *text);

/* Writes mono samples at PALUKU_SAMPLE_RATE and returns how many: fewer than `capacity` only at
 * the end of the text, and then 0. Malformed pronounced text gives an error once the sentences
 * before it have been read. */
int paluku_speaker_read(int16_t *pcm, size_t capacity);

/* Holds from the next phone. Rate is 0.1 to 10, pitch -24 to 24, range and volume 0 to 4. */
int paluku_speaker_set_prosody(const paluku_prosody *prosody);

/* Pronounced text for each of the PALUKU_SAY_ names in paluku_config.h. */
extern const char *const paluku_prompts[];

#ifdef __cplusplus
}
#endif
#endif
