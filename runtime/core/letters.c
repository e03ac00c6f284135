#include "letters.h"

#include <string.h>

#define LEFT 5          /* letters seen on each side */
#define RIGHT 4
#define LANES 32        /* units come in groups, so that every loop over them vectorises */
#define MAX_UNITS 256   /* with 19 inputs, no sum below can overflow */
#define MAX_CHOICES 126 /* sounds of one letter */
#define RULED_OUT INT32_MIN

/* Rows of the input weights that a file must have; `score` walks them in the same order. */
static uint32_t row_count(const letters_model *model) {
    return (LEFT + RIGHT + 2) * (model->letter_count + 1) + 4 * (model->phone_count + 1) + 34;
}

static bool load_phones(letters_model *model, pack_value root) {
    uint32_t size;
    model->names = pack_array(pack_get(root, "phones"), "u8", &size);
    model->phone_count = size / LETTERS_NAME_BYTES;
    if (model->phone_count == 0 || model->phone_count >= sizeof model->stress) return false;
    memset(model->stress, 0, sizeof model->stress);
    for (uint32_t i = 0; i < model->phone_count * LETTERS_NAME_BYTES; i++) {
        const char c = model->names[i];
        const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
        const bool digit = c >= '0' && c <= '2';
        if (!letter && (i % LETTERS_NAME_BYTES == 0 || (c && !digit))) return false;
        if (digit) model->stress[i / LETTERS_NAME_BYTES + 1] = (uint8_t)c;
    }
    return true;
}

int letters_load(letters_model *model, pack_value root) {
    const pack_value network = pack_get(root, "network");
    uint32_t start_count, sound_bytes, input_bytes, output_bytes;
    model->alphabet = pack_string(pack_get(root, "alphabet"), &model->letter_count);
    model->vowel_letters = pack_string(pack_get(root, "vowel_letters"), &model->vowel_letter_count);
    model->sound_starts = pack_array(pack_get(network, "sound_starts"), "u16", &start_count);
    model->sounds = pack_array(pack_get(network, "sounds"), "u8", &sound_bytes);
    model->input = pack_array(pack_get(network, "input"), "u8", &input_bytes);
    model->output = pack_array(pack_get(network, "output"), "u8", &output_bytes);
    if (!load_phones(model, root) || !model->vowel_letters || model->letter_count == 0 ||
        model->letter_count > 127 || start_count != model->letter_count + 1 ||
        !pack_uint(pack_get(network, "units"), LANES, MAX_UNITS, &model->unit_count))
        return PALUKU_ERROR_DAMAGED;

    const uint32_t sound_count = model->sound_starts[model->letter_count];
    if (model->unit_count % LANES != 0 || input_bytes != row_count(model) * model->unit_count ||
        sound_bytes != 2 * sound_count || output_bytes != sound_count * model->unit_count)
        return PALUKU_ERROR_DAMAGED;
    for (uint32_t i = 0; i < model->letter_count; i++) {
        const int32_t choices = (int32_t)model->sound_starts[i + 1] - model->sound_starts[i];
        if (choices < 1 || choices > MAX_CHOICES) return PALUKU_ERROR_DAMAGED;
    }
    for (uint32_t i = 0; i < sound_bytes; i++)
        if (model->sounds[i] > model->phone_count) return PALUKU_ERROR_DAMAGED;
    return PALUKU_OK;
}

/* What the network knows at a letter, besides the letters and the phones so far. */
typedef struct {
    uint8_t groups_before[LETTERS_MAX_WORD]; /* runs of vowel letters that start further left */
    uint8_t vowels[2];                       /* the nearest vowels on the right */
    unsigned vowel_count;
    bool has_primary, after_silent;
} context;

typedef struct {
    int16_t sums[MAX_UNITS];
    const int8_t *rows;
    unsigned unit_count;
} layer;

static unsigned at_most(unsigned value, unsigned limit) { return value < limit ? value : limit; }

/* Adds the row for `value` of the next input, which has `range` rows. */
static void add_input(layer *hidden, unsigned value, unsigned range) {
    const int8_t *restrict row = hidden->rows + value * hidden->unit_count;
    int16_t *restrict sums = hidden->sums;
    const size_t units = hidden->unit_count / LANES * LANES;
    for (size_t k = 0; k < units; k++) sums[k] = (int16_t)(sums[k] + row[k]);
    hidden->rows += range * units;
}

/* scores = output[the letter's sounds] . max(0, sum of one input row for each feature) */
static unsigned score(const letters_model *model, const letters_word *word, unsigned at,
                      const context *known, const letters_phones *phones, int32_t *scores) {
    const unsigned letter_range = model->letter_count + 1, phone_range = model->phone_count + 1;
    const size_t units = model->unit_count / LANES * LANES;
    layer hidden = {{0}, model->input, model->unit_count};
    for (unsigned i = at - LEFT; i != at + RIGHT + 1; i++) /* left of the word, i wraps round */
        add_input(&hidden, i < word->length ? word->letters[i] : 0, letter_range);
    add_input(&hidden, word->letters[0], letter_range);
    for (unsigned i = 1; i <= 2; i++)
        add_input(&hidden, i <= phones->count ? phones->reversed[phones->count - i] : 0,
                  phone_range);
    for (unsigned i = 0; i < 2; i++) add_input(&hidden, known->vowels[i], phone_range);
    add_input(&hidden, 2 * at_most(known->vowel_count, 4) + known->has_primary, 10);
    add_input(&hidden, 2 * at_most(known->groups_before[at], 4) + known->has_primary, 10);
    add_input(&hidden, at_most(at, 11), 12);
    add_input(&hidden, known->after_silent, 2);
    for (size_t k = 0; k < units; k++) hidden.sums[k] = hidden.sums[k] > 0 ? hidden.sums[k] : 0;

    const uint16_t *start = model->sound_starts + word->letters[at] - 1;
    const unsigned choices = (unsigned)(start[1] - start[0]);
    for (unsigned i = 0; i < choices; i++) {
        const int8_t *row = model->output + (start[0] + i) * units;
        int32_t sum = 0;
        for (size_t k = 0; k < units; k++) sum += hidden.sums[k] * (int16_t)row[k];
        scores[i] = sum;
    }
    return choices;
}

static unsigned best(const int32_t *scores, unsigned count) {
    unsigned found = 0;
    for (unsigned i = 1; i < count; i++)
        if (scores[i] > scores[found]) found = i;
    return found;
}

/* How a guess comes by its one primary stress. */
typedef struct {
    unsigned forced_at;  /* the letter that must take it, if within the word */
    unsigned nearest_at; /* the letter where a sound with it lost by least */
    int32_t nearest_margin;
    bool found;
} stress_search;

static void constrain_stress(const letters_model *model, const uint8_t *sounds, unsigned at,
                             bool has_primary, stress_search *search, int32_t *scores,
                             unsigned count) {
    const int32_t top = scores[best(scores, count)];
    for (unsigned i = 0; i < count; i++, sounds += 2) {
        const int primaries = (model->stress[sounds[0]] == '1') + (model->stress[sounds[1]] == '1');
        if (primaries == 1 && top - scores[i] < search->nearest_margin)
            search->nearest_margin = top - scores[i], search->nearest_at = at;
        if (primaries + has_primary > 1 || (at == search->forced_at && primaries == 0))
            scores[i] = RULED_OUT;
    }
}

static bool prepend(const letters_model *model, uint8_t phone, context *known,
                    letters_phones *phones) {
    if (phones->count == LETTERS_MAX_PHONES || phone > model->phone_count) return false;
    if (phone) phones->reversed[phones->count++] = phone;
    if (model->stress[phone]) {
        known->vowels[1] = known->vowels[0], known->vowels[0] = phone;
        known->vowel_count++;
        known->has_primary |= model->stress[phone] == '1';
    }
    return true;
}

static void count_vowel_groups(const letters_model *model, const letters_word *word,
                               context *known) {
    bool in_group = false;
    for (unsigned i = 0; i + 1 < word->length; i++) {
        const char letter = model->alphabet[word->letters[i] - 1];
        const bool vowel = memchr(model->vowel_letters, letter, model->vowel_letter_count) != NULL;
        known->groups_before[i + 1] = (uint8_t)(known->groups_before[i] + (vowel && !in_group));
        in_group = vowel;
    }
}

static int sound_out(const letters_model *model, const letters_word *word, stress_search *search,
                     letters_phones *phones) {
    context known = {{0}, {0}, 0, false, false};
    const uint8_t *spelled = word->spelled + word->spelled_count;
    bool valid = true;
    count_vowel_groups(model, word, &known);
    phones->count = 0;
    for (unsigned at = word->length; at-- > 0;) {
        const unsigned before = phones->count;
        if (word->edits[at] == LETTERS_SPELLED) {
            while (*--spelled) valid &= prepend(model, *spelled, &known, phones);
        } else {
            const uint8_t *sounds = model->sounds + 2 * model->sound_starts[word->letters[at] - 1];
            int32_t scores[MAX_CHOICES];
            const unsigned count = score(model, word, at, &known, phones, scores);
            if (search)
                constrain_stress(model, sounds, at, known.has_primary, search, scores, count);
            for (unsigned i = 1; i < word->edits[at]; i++) scores[best(scores, count)] = RULED_OUT;
            sounds += 2 * best(scores, count);
            valid &= prepend(model, sounds[1], &known, phones);
            valid &= prepend(model, sounds[0], &known, phones);
        }
        known.after_silent = phones->count == before;
    }
    if (search) search->found = known.has_primary;
    return valid ? PALUKU_OK : PALUKU_ERROR_DAMAGED;
}

int letters_replay(const letters_model *model, const letters_word *word, letters_phones *phones) {
    const int result = sound_out(model, word, NULL, phones);
    return phones->count > 0 ? result : PALUKU_ERROR_DAMAGED;
}

int letters_guess(const letters_model *model, const letters_word *word, letters_phones *phones) {
    stress_search search = {LETTERS_MAX_WORD, LETTERS_MAX_WORD, INT32_MAX, false};
    int result = sound_out(model, word, &search, phones);
    if (!search.found) {
        search.forced_at = search.nearest_at;
        result = sound_out(model, word, &search, phones);
    }
    return search.found ? result : PALUKU_ERROR_TEXT;
}
