#include "tokens.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

#define MAX_GROUPED_DIGITS 21
#define MAX_PLAIN_DIGITS 9 /* without commas, a longer number is an identifier */

enum { DEGREES = 1, SILENT, UNREADABLE };

static const char SYMBOLS[] = "%&+=@#/<>$\1";
static const char SYMBOL_NAMES[] =
    "percent,and,plus,equals,at,number,slash,less than,greater than,dollars,degrees,";
static const char TITLES[] = "Mr,Mrs,Ms,Dr,";
static const char TITLE_NAMES[] = "mister,missus,ms,doctor,";
static const char ONES[] = "zero,one,two,three,four,five,six,seven,eight,nine,ten,eleven,twelve,thirteen,"
                           "fourteen,fifteen,sixteen,seventeen,eighteen,nineteen,";
static const char TENS[] = "twenty,thirty,forty,fifty,sixty,seventy,eighty,ninety,";
static const char SCALES[] = "thousand,million,billion,trillion,quadrillion,quintillion,";
static const char IRREGULAR_CARDINALS[] = "one,two,three,five,eight,nine,twelve,";
static const char IRREGULAR_ORDINALS[] = "first,second,third,fifth,eighth,ninth,twelfth,";

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
static bool is_small(char c) { return c >= 'a' && c <= 'z'; }
static bool is_letter(char c) { return is_small(c) || is_capital(c); }
static bool is_among(char c, const char *characters) { return c && strchr(characters, c); }

/* Steps over one character and returns the ASCII that stands for it; 0 at the end. */
static char take(const char **text) {
    const uint8_t *at = (const uint8_t *)*text;
    uint32_t code = *at;
    if (code) at++;
    if (code >= 0x80) {
        int more = (code >= 0xc2) + (code >= 0xe0) + (code >= 0xf0);
        code = more ? code & (0x3fu >> more) : 0;
        for (; more && (*at & 0xc0) == 0x80; more--) code = code << 6 | (*at++ & 0x3fu);
        if (more || code < 0xa0) code = 0xfffd;
    }
    *text = (const char *)at;
    if (code < 0x7f) return code && code < ' ' && code != '\n' ? ' ' : (char)code;
    if (code >= 0xc0 && code <= 0xff) /* without their accents */
        return "AAAAAAECEEEEIIIIDNOOOOO\3OUUUUYTsaaaaaaeceeeeiiiidnooooo\3ouuuuyty"[code - 0xc0];
    if ((code >= 0x300 && code <= 0x36f) || code == 0xad || code == 0xfeff) return SILENT;
    if (code >= 0x2010 && code <= 0x201f) /* dashes and quotes */
        return "----;;  \"'\"\"\"\"\"\""[code - 0x2010];
    if (code == 0xa0 || code == 0x202f || (code >= 0x2000 && code <= 0x200f)) return ' ';
    return code == 0xb0 ? DEGREES : code == 0x2026 ? '.' : code == 0x2212 ? '-' : UNREADABLE;
}

static char peek(const char *text) { return take(&text); }

int tokens_count_unreadable(const char *text) {
    int count = 0;
    while (*text && count < INT_MAX) count += take(&text) == UNREADABLE;
    return count;
}

static void queue_name(token_reader *reader, const char *names, size_t index) {
    for (; index > 0; index--) names = strchr(names, ',') + 1;
    while (*names != ',') reader->queue[reader->queued++] = *names++;
    reader->queue[reader->queued++] = ' ';
}

static int find_name(const char *names, const char *word, size_t length) {
    for (int index = 0; *names; index++, names = strchr(names, ',') + 1)
        if (strncmp(names, word, length) == 0 && names[length] == ',') return index;
    return -1;
}

/* ---- Numbers ---- */

static void queue_below_thousand(token_reader *reader, unsigned value) {
    if (value >= 100) queue_name(reader, ONES, value / 100), queue_name(reader, "hundred,", 0);
    value %= 100;
    if (value >= 20) queue_name(reader, TENS, value / 10 - 2), value %= 10;
    if (value) queue_name(reader, ONES, value);
}

static void make_ordinal(token_reader *reader) {
    unsigned last = --reader->queued;
    while (last > 0 && reader->queue[last - 1] != ' ') last--;
    const int irregular = find_name(IRREGULAR_CARDINALS, reader->queue + last, reader->queued - last);
    const bool is_ten = reader->queue[reader->queued - 1] == 'y';
    reader->queued = irregular >= 0 ? last : reader->queued - is_ten;
    if (irregular >= 0) queue_name(reader, IRREGULAR_ORDINALS, (size_t)irregular);
    else queue_name(reader, "th,ieth,", is_ten);
}

static size_t count_digits(const char *text) {
    size_t count = 0;
    while (count <= MAX_GROUPED_DIGITS && is_digit(text[count])) count++;
    return count;
}

static void queue_digit(token_reader *reader) {
    queue_name(reader, ONES, (size_t)(*reader->text++ - '0'));
    reader->in_digits = is_digit(*reader->text);
}

static void queue_number(token_reader *reader) {
    const char *text = reader->text;
    size_t digits = count_digits(text);
    if (reader->in_digits || *text == '0' || digits > MAX_PLAIN_DIGITS) {
        queue_digit(reader);
        return;
    }
    if (digits <= 3)
        for (const char *group = text + digits;
             *group == ',' && count_digits(group + 1) == 3 && digits + 3 <= MAX_GROUPED_DIGITS; group += 4)
            digits += 3;
    for (unsigned value = 0; digits > 0;) {
        text += *text == ',';
        value = 10 * value + (unsigned)(*text++ - '0');
        if (--digits % 3 != 0 || value == 0) continue;
        queue_below_thousand(reader, value);
        if (digits) queue_name(reader, SCALES, digits / 3 - 1);
        value = 0;
    }
    if (is_small(*text) && find_name("st,nd,rd,th,", text, 2) >= 0 && !is_letter(peek(text + 2)))
        make_ordinal(reader), text += 2;
    reader->text = text;
}

/* Whole dollars, or dollars and cents. Anything else is left to be read in its written order. */
static bool queue_price(token_reader *reader) {
    const char *sign = reader->text++;
    if (is_digit(sign[1])) queue_number(reader);
    const char *end = reader->text;
    const size_t places = *end == '.' ? count_digits(end + 1) : 0;
    if (end == sign + 1 || reader->in_digits || (places != 0 && places != 2)) {
        reader->text = sign, reader->queued = 0, reader->in_digits = false;
        return false;
    }
    queue_name(reader, "dollars,dollar,", sign[1] == '1' && end == sign + 2);
    if (!places) return true;
    const unsigned cents = (unsigned)(10 * (end[1] - '0') + end[2] - '0');
    queue_below_thousand(reader, cents);
    if (cents) queue_name(reader, "cents,cent,", cents == 1);
    reader->text += 3;
    return true;
}

/* ---- Words and what lies between them ---- */

static void queue_word(token_reader *reader, word_token *next) {
    char *word = reader->queue, last = 0;
    unsigned length = 0, capitals = 0;
    for (const char *at = reader->text; length < TOKEN_LETTERS; reader->text = at) {
        const char c = take(&at);
        if (c == SILENT) continue;
        if (c == '\'' ? !is_letter(peek(at)) : !is_letter(c) || (is_small(last) && is_capital(c))) break;
        word[length++] = last = c, capitals += is_capital(c);
    }
    const int title = find_name(TITLES, word, length);
    if (title >= 0) {
        queue_name(reader, TITLE_NAMES, (size_t)title);
        reader->text += *reader->text == '.';
        return;
    }
    next->is_capital = is_capital(*word), next->all_capitals = capitals == length;
    next->is_initial = length == 1 && *reader->text == '.';
    for (; reader->queued < length; reader->queued++) word[reader->queued] |= ' '; /* lower case */
    word[reader->queued++] = ' ';
}

static bool starts_number(const char *text) { return is_digit(text[*text == '.']); }

/* Steps to the next thing that is spoken, and returns the boundary that was on the way. */
static char skip_gap(token_reader *reader, bool after_initial) {
    char boundary = 0;
    unsigned line_ends = 0;
    for (char last = reader->queued ? 'a' : ' ';;) { /* 'a' stands for the word before the gap */
        const char *after = reader->text, c = take(&after);
        if (!c) return boundary ? boundary : '.';
        if (is_letter(c) || is_digit(c) || is_among(c, SYMBOLS))
            return after_initial && is_small(c) && boundary == '.' ? 0 : boundary;
        const bool apart = last != 'a' && last != '-' && last != '.';
        if (c == '-' && apart && starts_number(after + (*after == '$'))) return boundary; /* a sign */
        if (c == '.' && last != '.' && is_digit(*after)) return boundary;                 /* a point */
        const bool joins = last == 'a' && (is_letter(peek(after)) || is_digit(*after));   /* 10:30, a.m */
        const bool stops = c == '!' || c == '?' || (c == '.' && !joins) || (c == '\n' && ++line_ends == 2);
        const bool breaks = is_among(c, ",;()[]") || (c == ':' && !joins) || (c == '-' && last != 'a');
        if (stops && !is_among(boundary, ".!?")) boundary = c == '\n' ? '.' : c;
        if (breaks && !boundary) boundary = ',';
        reader->text = after, last = c;
    }
}

static void refill(token_reader *reader, word_token *next) {
    const char *after = reader->text, c = take(&after);
    if (is_letter(c)) {
        queue_word(reader, next);
    } else if (is_digit(c)) {
        queue_number(reader);
    } else if (c == '$' && queue_price(reader)) {
        return;
    } else if (c) {
        if (c == '-' || c == '.') queue_name(reader, "minus,point,", reader->in_digits = c == '.');
        else queue_name(reader, SYMBOL_NAMES, (size_t)(strchr(SYMBOLS, c) - SYMBOLS));
        reader->text = after;
    }
}

void tokens_start(token_reader *reader, const char *text) {
    memset(reader, 0, sizeof *reader);
    reader->text = text;
    skip_gap(reader, false);
}

void tokens_next(token_reader *reader, word_token *next) {
    memset(next, 0, sizeof *next);
    if (reader->taken == reader->queued) {
        reader->taken = reader->queued = 0;
        refill(reader, next);
        if (!reader->queued) return;
    }
    for (char *out = next->word, c; (c = reader->queue[reader->taken++]) != ' ';) *out++ = c;
    if (reader->taken == reader->queued) next->boundary = skip_gap(reader, next->is_initial);
}
