/* The word list: sorted, front-coded and entropy-coded in blocks. A word's pronunciations are
 * stored as edits to what letter-to-sound makes of it (docs/lexicon.md). */
#include <string.h>

#include "letters.h"

#define MAX_ONSET 3
#define MAX_BLOCK_WORDS 1024
#define WORD_CLASS_COUNT 9
#define SLOT_BITS 9 /* a table's frequencies sum to 512 */
#define SLOT_MASK ((1u << SLOT_BITS) - 1)

struct paluku_lexicon {
    letters_model model;
    const uint8_t *onsets, *stream;
    const uint16_t *contexts, *tables;
    const uint32_t *blocks;
    uint32_t onset_count, stream_bytes, table_entries, block_count, block_words, word_count;
};

/* Where the contexts of each kind of symbol start. Three grids of letter pairs follow them. */
enum { HEADING = 0, PHONE = 2, PLACE = 3, EDIT = 99 };
enum { DROPPED, FIRST_NEW_LETTER, NEXT_LETTER, PAIR_KINDS };

static uint32_t pair_context(const paluku_lexicon *lexicon, unsigned kind, unsigned a, unsigned b) {
    const uint32_t range = lexicon->model.letter_count + 1;
    return EDIT + (4 + kind * range + a) * range + b;
}

size_t paluku_lexicon_size(void) { return sizeof(paluku_lexicon); }

int paluku_lexicon_load(paluku_lexicon *lexicon, const void *data, size_t size) {
    pack_value root;
    uint32_t context_count;
    if (!lexicon || (uintptr_t)lexicon % sizeof(void *) != 0) return PALUKU_ERROR_ARGUMENT;
    int result = pack_open(data, size, "paluku-lexicon", &root);
    if (result == PALUKU_OK) result = letters_load(&lexicon->model, root);
    if (result != PALUKU_OK) return result;

    const pack_value words = pack_get(root, "words");
    lexicon->onsets = pack_array(pack_get(root, "onsets"), "u8", &lexicon->onset_count);
    lexicon->onset_count /= MAX_ONSET;
    lexicon->contexts = pack_array(pack_get(words, "contexts"), "u16", &context_count);
    lexicon->tables = pack_array(pack_get(words, "tables"), "u16", &lexicon->table_entries);
    lexicon->blocks = pack_array(pack_get(words, "blocks"), "u32", &lexicon->block_count);
    lexicon->stream = pack_array(pack_get(words, "stream"), "u8", &lexicon->stream_bytes);
    const bool valid =
        lexicon->onsets && context_count == pair_context(lexicon, PAIR_KINDS, 0, 0) &&
        pack_uint(pack_get(words, "block_words"), 1, MAX_BLOCK_WORDS, &lexicon->block_words) &&
        pack_uint(pack_get(words, "count"), 1, UINT32_MAX, &lexicon->word_count) &&
        lexicon->block_count == (lexicon->word_count - 1) / lexicon->block_words + 1;
    return valid ? PALUKU_OK : PALUKU_ERROR_DAMAGED;
}

/* Walks one block. Offsets in the coded data are checked here, as they are used. */
typedef struct {
    const paluku_lexicon *lexicon;
    uint32_t state, offset;
    bool damaged;
    unsigned kept; /* letters that `word` shares with the one before */
    paluku_word_info info;
    letters_word word;
} reader;

static unsigned fail(reader *in) {
    in->damaged = true;
    return 0; /* every loop ends at this symbol */
}

/* A step of rANS. A table entry is symbol << 9 | frequency - 1, the commonest first. */
static unsigned read_symbol(reader *in, uint32_t context) {
    const paluku_lexicon *lexicon = in->lexicon;
    while (in->state < 1u << 16) {
        if (in->offset >= lexicon->stream_bytes) return fail(in);
        in->state = in->state << 8 | lexicon->stream[in->offset++];
    }
    uint32_t slot = in->state & SLOT_MASK;
    for (uint32_t i = lexicon->contexts[context]; i < lexicon->table_entries; i++) {
        const uint32_t frequency = (lexicon->tables[i] & SLOT_MASK) + 1;
        if (slot < frequency) {
            in->state = frequency * (in->state >> SLOT_BITS) + slot;
            return lexicon->tables[i] >> SLOT_BITS;
        }
        slot -= frequency;
    }
    return fail(in);
}

static void open_block(reader *in, uint32_t block) {
    in->offset = in->lexicon->blocks[block];
    in->state = in->word.length = in->info.variant_count = 0;
}

/* The letter `distance` places before the end of the word so far. */
static unsigned behind(const letters_word *word, unsigned distance) {
    return distance <= word->length ? word->letters[word->length - distance] : 0;
}

static void read_spelling(reader *in) {
    const paluku_lexicon *lexicon = in->lexicon;
    letters_word *word = &in->word;
    unsigned dropped =
        read_symbol(in, pair_context(lexicon, DROPPED, behind(word, 2), behind(word, 1)));
    if (dropped > word->length) dropped = fail(in);
    const unsigned replaced = dropped ? behind(word, dropped) : 0;
    in->kept = word->length -= dropped;
    uint32_t context = pair_context(lexicon, FIRST_NEW_LETTER, behind(word, 1), replaced);
    for (unsigned letter; (letter = read_symbol(in, context)) != 0;) {
        if (letter > lexicon->model.letter_count || word->length == LETTERS_MAX_WORD) {
            fail(in);
            return;
        }
        context = pair_context(lexicon, NEXT_LETTER, behind(word, 1), letter);
        word->edits[word->length] = LETTERS_BEST;
        word->letters[word->length++] = (uint8_t)letter;
    }
}

static void read_spelled_sound(reader *in) {
    unsigned phone = 0;
    do {
        if (in->word.spelled_count == LETTERS_MAX_PHONES) phone = fail(in);
        else in->word.spelled[in->word.spelled_count++] = (uint8_t)phone;
    } while (!in->damaged && (phone = read_symbol(in, PHONE)) != 0);
}

/* Replaces the edits of the pronunciation before, which predict them: stems repeat mistakes. */
static void read_edits(reader *in, bool later_variant) {
    letters_word *word = &in->word;
    const unsigned length = word->length, range = in->lexicon->model.letter_count + 1;
    word->spelled_count = 0;
    for (unsigned at = 0; at < length && !in->damaged; at++) {
        unsigned expected = at;
        while (expected < length && word->edits[expected] == LETTERS_BEST) expected++;
        const unsigned fresh = length - (later_variant || at > in->kept ? at : in->kept);
        const unsigned kind = 4u * later_variant + 2u * (at > 0) + (expected < length);
        unsigned place = read_symbol(in, PLACE + 12 * kind + (fresh < 11 ? fresh : 11));
        if (place > length - at + 1) place = fail(in);
        const unsigned next = place == 0 ? length : place == 1 ? expected : length + 1 - place;
        while (at < next) word->edits[at++] = LETTERS_BEST;
        if (at == length) break;
        const unsigned before = word->edits[at] < 3 ? word->edits[at] : 3;
        word->edits[at] = (uint8_t)read_symbol(in, EDIT + before * range + word->letters[at]);
        if (word->edits[at] == LETTERS_SPELLED) read_spelled_sound(in);
    }
}

static int compare(const letters_word *a, const letters_word *b) {
    for (unsigned i = 0; i < a->length && i < b->length; i++)
        if (a->letters[i] != b->letters[i]) return a->letters[i] - b->letters[i];
    return (int)a->length - (int)b->length;
}

/* Leaves `in` at the word's `variant`, or at its last; false if the word is not listed. */
static bool find(reader *in, const letters_word *wanted, unsigned variant) {
    const paluku_lexicon *lexicon = in->lexicon;
    uint32_t low = 0, high = lexicon->block_count;
    while (high - low > 1) {
        const uint32_t middle = low + (high - low) / 2;
        open_block(in, middle);
        read_spelling(in);
        if (compare(&in->word, wanted) <= 0) low = middle;
        else high = middle;
    }
    open_block(in, low);
    const uint32_t remaining = lexicon->word_count - low * lexicon->block_words;
    for (uint32_t i = 0; i < lexicon->block_words && i < remaining && !in->damaged; i++) {
        read_spelling(in);
        const int order = compare(&in->word, wanted);
        if (order > 0) break;
        const unsigned heading = read_symbol(in, HEADING + (in->info.variant_count > 1));
        in->info.variant_count = (uint8_t)(heading % 8 + 1);
        in->info.word_class = (uint8_t)(heading / 8 < WORD_CLASS_COUNT ? heading / 8 : fail(in));
        for (unsigned v = 0; v < in->info.variant_count && (order < 0 || v <= variant); v++)
            read_edits(in, v > 0);
        if (order == 0) return true;
    }
    return false;
}

/* How many of the consonants before the vowel at `at` belong to its syllable: the most that can. */
static unsigned onset_length(const paluku_lexicon *lexicon, const letters_phones *phones,
                             unsigned at) {
    unsigned longest = 0;
    for (uint32_t i = 0; i < lexicon->onset_count; i++) {
        const uint8_t *onset = lexicon->onsets + i * MAX_ONSET; /* reversed, padded with zeros */
        unsigned n = 0;
        while (n < MAX_ONSET && at + n + 1 < phones->count &&
               onset[n] == phones->reversed[at + n + 1])
            n++;
        if (n > longest && (n == MAX_ONSET || onset[n] == 0)) longest = n;
    }
    return longest;
}

static int write_syllables(const paluku_lexicon *lexicon, const letters_phones *phones, char *text,
                           size_t capacity) {
    bool starts_syllable[LETTERS_MAX_PHONES] = {false}, after_vowel = false;
    for (unsigned i = phones->count; i-- > 0;) {
        if (!lexicon->model.stress[phones->reversed[i]]) continue;
        if (after_vowel) starts_syllable[i + onset_length(lexicon, phones, i)] = true;
        after_vowel = true;
    }
    size_t length = 0;
    for (unsigned i = phones->count; i-- > 0;) {
        const char *name = lexicon->model.names + (phones->reversed[i] - 1) * LETTERS_NAME_BYTES;
        const char *end = memchr(name, 0, LETTERS_NAME_BYTES);
        const size_t name_length = end ? (size_t)(end - name) : LETTERS_NAME_BYTES;
        const size_t gap = length == 0 ? 0 : starts_syllable[i] ? 3 : 1;
        if (length + gap + name_length >= capacity) return PALUKU_ERROR_CAPACITY;
        memcpy(text + length, " - ", gap);
        memcpy(text + length + gap, name, name_length);
        length += gap + name_length;
    }
    text[length] = '\0';
    return (int)length;
}

int paluku_lexicon_pronounce(const paluku_lexicon *lexicon, const char *word, unsigned variant,
                             char *pronunciation, size_t capacity, paluku_word_info *info) {
    if (!lexicon || !word || !pronunciation) return PALUKU_ERROR_ARGUMENT;
    const letters_model *model = &lexicon->model;
    letters_word wanted = {{0}, {0}, {0}, 0, 0};
    for (; *word; word++) {
        const char *letter = memchr(model->alphabet, *word, model->letter_count);
        if (!letter || wanted.length == LETTERS_MAX_WORD) return PALUKU_ERROR_TEXT;
        wanted.letters[wanted.length++] = (uint8_t)(letter - model->alphabet + 1);
    }

    reader in = {.lexicon = lexicon};
    const bool listed = find(&in, &wanted, variant);
    if (in.damaged) return PALUKU_ERROR_DAMAGED;
    if (!listed) in.info.variant_count = in.info.word_class = 0;
    if (info) *info = in.info;
    if (variant > 0 && variant >= in.info.variant_count) return PALUKU_ERROR_ARGUMENT;

    letters_phones phones;
    const int result =
        listed ? letters_replay(model, &in.word, &phones) : letters_guess(model, &wanted, &phones);
    return result < 0 ? result : write_syllables(lexicon, &phones, pronunciation, capacity);
}
