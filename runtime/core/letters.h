/* Letter-to-sound: a network of one hidden layer, in integers, that ranks the sounds of each
 * letter from the last letter to the first (docs/lexicon.md). Letters and phones are codes from
 * 1; 0 is none. */
#ifndef PALUKU_LETTERS_H
#define PALUKU_LETTERS_H

#include "pack.h"

#define LETTERS_MAX_WORD 64
#define LETTERS_MAX_PHONES (2 * LETTERS_MAX_WORD)
#define LETTERS_NAME_BYTES 4

typedef struct {
    const char *alphabet, *vowel_letters;
    const char *names;            /* [phone - 1][LETTERS_NAME_BYTES], padded with zeros */
    const uint8_t *sounds;        /* [sound][2] phones, by letter */
    const uint16_t *sound_starts; /* [letter - 1], and the end */
    const int8_t *input, *output; /* [row][unit], [sound][unit] */
    uint32_t letter_count, vowel_letter_count, phone_count, unit_count;
    uint8_t stress[128]; /* [phone]: a vowel's digit as a character, else 0 */
} letters_model;

/* An edit says which sound a letter has: the best, one spelled out, or n > 1 for the n-th best. */
enum { LETTERS_BEST, LETTERS_SPELLED };

typedef struct {
    uint8_t letters[LETTERS_MAX_WORD], edits[LETTERS_MAX_WORD];
    uint8_t spelled[LETTERS_MAX_PHONES]; /* for each spelled sound in turn: 0, then its phones */
    unsigned length, spelled_count;
} letters_word;

typedef struct {
    uint8_t reversed[LETTERS_MAX_PHONES]; /* the word's last phone is first */
    unsigned count;
} letters_phones;

int letters_load(letters_model *model, pack_value root);

/* The phones that the word's edits select. */
int letters_replay(const letters_model *model, const letters_word *word, letters_phones *phones);

/* The best phones that have exactly one primary stress. The word's edits must be zero. */
int letters_guess(const letters_model *model, const letters_word *word, letters_phones *phones);

#endif
