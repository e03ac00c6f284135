"""Telugu spelling to phones. The script is close to phonemic, so the rules are few."""

from __future__ import annotations

from paluku.languages.indic import script, syllables
from paluku.languages.indic.script import NASAL_BEFORE, SHORT_VOWELS, VOWELS

# The diphthongs are two vowels, which every corpus has plenty of.
_PLAIN = {
    script.INHERENT: ["a"],
    script.AI: ["a", "i"],
    script.AU: ["a", "u"],
    script.VOCALIC_R: ["r", "u"],
    script.VOCALIC_L: ["l", "u"],
    script.CANDRABINDU: [],  # the arasunna marks a nasal that is no longer spoken
}
_SANSKRIT_AFTER_PH = ([script.INHERENT, "l"], [script.INHERENT, "nx"])  # ఫలం, ఫణి


def pronounce(word: str) -> str:
    """The pronunciation of a written word, or "" if it has no letter."""
    phones = _phones(script.letters(word))
    if not phones:
        return ""
    if VOWELS.isdisjoint(phones):
        phones.append("u")  # a bare consonant takes the vowel that Telugu adds to loans
    parts = syllables.syllabify(phones)
    return syllables.write(parts, _stressed(parts))


def _phones(letters: list[str]) -> list[str]:
    phones: list[str] = []
    for index, letter in enumerate(letters):
        before = phones[-1] if phones else ""
        after = letters[index + 1] if index + 1 < len(letters) else ""
        if letter in _PLAIN:
            phones += _PLAIN[letter]
        elif letter == script.ANUSVARA:
            phones.append(NASAL_BEFORE.get(after, "m"))
        elif letter == script.VISARGA:
            phones += ["h", before] if not after and before in VOWELS else ["h"]  # నమః: namaha
        elif letter == "j" and after == "ny":
            phones.append("g")
        elif letter == "l" and before == "lx":
            phones.append("lx")  # ళ్ల is a way to write ళ్ళ
        elif letter == "ph":
            native = before in ("s", "sx") or letters[index + 1 : index + 3] in _SANSKRIT_AFTER_PH
            phones.append("ph" if native else "f")
        else:
            phones.append(letter)
    return phones


def _stressed(parts: list[list[str]]) -> int:
    """The first syllable, unless it is light and the second has a long vowel."""
    if len(parts) < 2 or syllables.weight(parts[0]) > 1:
        return 0
    return int(SHORT_VOWELS.isdisjoint(parts[1]))
