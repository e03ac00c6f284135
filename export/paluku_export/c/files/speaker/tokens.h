/* Cuts UTF-8 text into lower-case words, with numbers and symbols written out. */
#ifndef PALUKU_TOKENS_H
#define PALUKU_TOKENS_H

#include <stdbool.h>

#define TOKEN_LETTERS 24 /* a longer word is read in parts */

typedef struct {
    char word[TOKEN_LETTERS + 1]; /* empty at the end of the text */
    char boundary;                /* the punctuation after it: 0 or one of ,.!? */
    bool is_capital, all_capitals, is_initial;
} word_token;

typedef struct {
    const char *text;
    char queue[384]; /* words written out and still to come, each with a space */
    unsigned queued, taken;
    bool in_digits; /* within a number that is read digit by digit */
} token_reader;

void tokens_start(token_reader *reader, const char *text);
void tokens_next(token_reader *reader, word_token *next);

/* Characters that are neither Latin letters, digits, punctuation nor known symbols. */
int tokens_count_unreadable(const char *text);

#endif
