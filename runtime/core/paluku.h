/* Paluku's synthesis core.
 *
 * The core allocates nothing and keeps no global state. The caller provides the memory of each
 * opaque structure (8-byte aligned, of the size that its *_size function gives). Voices and
 * lexicons are read in place, so their bytes (4-byte aligned) must outlive them; once loaded
 * they never change and any number of threads may share them.
 *
 * Functions that can fail return a negative paluku_error.
 */
#ifndef PALUKU_H
#define PALUKU_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if !defined(PALUKU_SHARED)
#define PALUKU_API
#elif defined(_WIN32)
#define PALUKU_API __declspec(dllexport)
#else
#define PALUKU_API __attribute__((visibility("default")))
#endif

typedef enum {
    PALUKU_OK = 0,
    PALUKU_ERROR_FOREIGN = -1,     /* not a file of the expected kind */
    PALUKU_ERROR_VERSION = -2,     /* a newer major version of the format */
    PALUKU_ERROR_DAMAGED = -3,     /* a field is missing or out of range */
    PALUKU_ERROR_UNSUPPORTED = -4, /* an excitation, filter or model that this build lacks */
    PALUKU_ERROR_TEXT = -5,        /* an unknown phone or letter, or malformed pronounced text */
    PALUKU_ERROR_CAPACITY = -6,    /* the caller's buffer is too small */
    PALUKU_ERROR_ARGUMENT = -7     /* a value out of range, or misaligned memory */
} paluku_error;

PALUKU_API const char *paluku_error_text(int error);

/* ---- Lexicon: from a written word to its pronunciation ---- */

typedef struct paluku_lexicon paluku_lexicon;

typedef struct {
    uint8_t variant_count; /* pronunciations that the lexicon lists; 0 if this one is a guess */
    uint8_t word_class;    /* 0 content, then aux, cc, det, in, md, pps, to, wp */
} paluku_word_info;

PALUKU_API size_t paluku_lexicon_size(void);
PALUKU_API int paluku_lexicon_load(paluku_lexicon *lexicon, const void *data, size_t size);

/* Writes a pronunciation of the lower-case `word`, such as "hh ax0 - l ow1", and returns its
 * length. Variant 0 is the usual one. Words that are not listed go through letter-to-sound. */
PALUKU_API int paluku_lexicon_pronounce(const paluku_lexicon *lexicon, const char *word,
                                        unsigned variant, char *pronunciation, size_t capacity,
                                        paluku_word_info *info);

#ifdef __cplusplus
}
#endif
#endif
