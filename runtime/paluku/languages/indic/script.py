"""Spells out a Telugu or Devanagari word as letters, whose names are phones where they can be.

Unicode lays the two scripts out alike, so the tables go by a character's offset in its block.
"""

from __future__ import annotations

# Letters that are not phones; each language resolves them by their context.
INHERENT = "@"  # the vowel of a consonant that carries no sign
ANUSVARA = "M"
CANDRABINDU = "~"
VISARGA = "H"
VOCALIC_R = "R"
VOCALIC_L = "L"
AI = "ai"
AU = "au"

ORAL_VOWELS = frozenset(("a", "aa", "i", "ii", "u", "uu", "e", "ee", "o", "oo", "ae", "ao"))
NASAL_VOWELS = frozenset(("an", "aan", "iin", "uun", "een", "oon", "aen"))
VOWELS = ORAL_VOWELS | NASAL_VOWELS
SHORT_VOWELS = frozenset(("a", "i", "u", "e", "o", "an"))


def _from(offset: int, names: str) -> dict[int, str]:
    return dict(enumerate(names.split(), offset))


_STOPS_AND_NASALS = "k kh g gh ng c ch j jh ny tx txh dx dxh nx t th d dh n n p ph b bh m"
_CONSONANTS = _from(0x15, _STOPS_AND_NASALS + " y r r l lx lx v sh sx s h")
_OWN_CONSONANTS = {  # where the blocks differ, by code point
    **_from(0x0958, "k kh g z rx rxh f y"),
    **_from(0x0978, "dx z y g j"),
    **_from(0x097E, "dx b"),
    **_from(0x0C58, "c j r"),
}
_VOWEL_LETTERS = _from(0x04, "e a aa i ii u uu R L ae e ee ai ao o oo au") | _from(0x60, "R L")
_VOWEL_SIGNS = _from(0x3E, "aa i ii u uu R R ae e ee ai ao o oo au") | _from(0x62, "L L")
_OWN_VOWEL_LETTERS = _from(0x0972, "ae o oo au u uu")
_CODAS = {0x00: CANDRABINDU, 0x01: CANDRABINDU, 0x02: ANUSVARA, 0x03: VISARGA}
_NUKTA, _VIRAMA = 0x3C, 0x4D
_WITH_NUKTA = {"j": "z", "jh": "z", "dx": "rx", "dxh": "rxh", "ph": "f"}
_TELUGU_ANUSVARA_ABOVE, _TELUGU_FINAL_N, _DEVANAGARI_OM = 0x0C04, 0x0C5D, 0x0950

# A vowel and a sign after it that together look like another vowel, and are typed for it.
_LOOK_ALIKES = {
    ("a", "aa"): "aa", ("a", "oo"): "oo", ("a", "au"): "au", ("a", "ao"): "ao", ("a", "ae"): "ae",
    ("aa", "ee"): "oo", ("aa", "ai"): "au", ("aa", "ae"): "ao", ("ee", "aa"): "oo",
    ("ai", "aa"): "au", ("ae", "aa"): "ao", ("e", "u"): "o", ("e", "uu"): "oo",
    ("o", "au"): "au", ("u", "aa"): "uu",
}  # fmt: skip
_LENGTH_MARKS = {
    0x0C55: {"i": "ii", "e": "ee", "o": "oo"},
    0x0C56: {"e": AI, INHERENT: AI},
}

_PLACES = {
    "ng": "k kh g gh",
    "ny": "c ch j jh",
    "nx": "tx txh dx dxh",
    "n": "t th d dh",
    "m": "p ph b bh",
}
# The nasal that is made at the same place as each stop.
NASAL_BEFORE = {stop: nasal for nasal, stops in _PLACES.items() for stop in stops.split()}


def letters(word: str) -> list[str]:
    """Consonants, vowels and nasal or breath signs in the order of speech.

    The signs of a syllable may come in any order, twice, or in parts. Joiners and accents add
    nothing, and a vowel sign with nothing to sit on is its vowel.
    """
    if word[:1] == "ि":  # typed where it is drawn, before its consonant
        word = word[1:2] + "ि" + word[2:]
    syllables: list[list[str]] = []  # each is [consonant, vowel, coda], any of them ""
    for character in word:
        point = ord(character)
        if not (0x0900 <= point < 0x0980 or 0x0C00 <= point < 0x0C80):
            continue
        offset = point & 0x7F
        if point == _TELUGU_ANUSVARA_ABOVE:
            offset = 0x02
        if consonant := _CONSONANTS.get(offset) or _OWN_CONSONANTS.get(point):
            syllables.append([consonant, INHERENT, ""])
        elif vowel := _VOWEL_LETTERS.get(offset) or _OWN_VOWEL_LETTERS.get(point):
            syllables.append(["", vowel, ""])
        elif point == _TELUGU_FINAL_N:
            syllables.append(["n", "", ""])
        elif point == _DEVANAGARI_OM:
            syllables += [["", "oo", ""], ["m", "", ""]]
        elif syllables:
            _add_sign(syllables[-1], point, offset)
        elif offset in _VOWEL_SIGNS:
            syllables.append(["", _VOWEL_SIGNS[offset], ""])
    return [letter for syllable in syllables for letter in syllable if letter]


def _add_sign(syllable: list[str], point: int, offset: int) -> None:
    consonant, vowel, _ = syllable
    if sign := _VOWEL_SIGNS.get(offset):
        if not consonant and vowel == sign == "ee":
            syllable[1] = AI  # ए with े looks like ऐ
        else:
            syllable[1] = _LOOK_ALIKES.get((vowel, sign), sign)
    elif offset in _CODAS:
        syllable[2] = _CODAS[offset]
    elif offset == _VIRAMA and vowel == INHERENT:
        syllable[1] = ""
    elif offset == _NUKTA:
        syllable[0] = _WITH_NUKTA.get(consonant, consonant)
    elif point in _LENGTH_MARKS:
        syllable[1] = _LENGTH_MARKS[point].get(vowel, vowel)
