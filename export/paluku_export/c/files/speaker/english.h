/* From plain English to pronounced text, a word at a time: classes, accents and weak forms. */
#ifndef PALUKU_ENGLISH_H
#define PALUKU_ENGLISH_H

#include "paluku.h"
#include "tokens.h"

#define WORD_BYTES 320 /* holds the pronounced text of any token */

typedef struct {
    const paluku_lexicon *lexicon;
    token_reader tokens;
    word_token next;
    char setting;   /* what the last word makes of a homograph */
    bool in_clause; /* past its first word, not counting those that only lead in */
    bool accented;  /* the phrase has an accent */
    bool falls;     /* the sentence asks with a wh-word */
} english_reader;

void english_start(english_reader *reader, const paluku_lexicon *lexicon, const char *text);

/* Writes a word, such as "/content* k ae1 t . ", and returns its length; 0 at the end. */
int english_next(english_reader *reader, char *out);

#endif
