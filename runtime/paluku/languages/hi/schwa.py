"""Decides which of a Hindi word's inherent vowels are spoken.

The vowel is silent at a word's end, and between a vowel-and-consonant and a consonant-and-vowel
(VC_CV), working from right to left: समझ samajh, समझा samjhā, समझना samajhnā. The rule does not see
across the joints of a compound, so known prefixes and stems are cut off first: प्र-चलन, लोक-सभा.
"""

from __future__ import annotations

from paluku.languages.indic.script import INHERENT, NASAL_BEFORE, VOWELS

_VOCALIC = VOWELS | {INHERENT}
_NASALS = frozenset(NASAL_BEFORE.values())
_SIBILANTS = frozenset(("s", "sh", "sx"))
_SONORANTS = frozenset(("y", "r", "l", "v", "n", "nx", "ny", "m"))


def resolve(phones: list[str], joints: set[int]) -> list[str]:
    """`phones` with each inherent vowel turned into "a" or "", so that indices still hold.

    `joints` are the indices at which a later part of a compound starts.
    """
    result = list(phones)
    first_vowel = next((i for i, phone in enumerate(phones) if phone in _VOCALIC), 0)
    for index in range(len(phones) - 1, -1, -1):
        if phones[index] != INHERENT:
            continue
        before = phones[max(0, index - 4) : index][::-1]  # the nearest first
        before += [""] * (4 - len(before))
        after = [phone for phone in result[index + 1 : index + 6] if phone]
        if index == first_vowel or (after and index - 1 in joints):
            silent = False
        elif not after or index + 1 in joints:
            silent = _silent_at_end(before, after)
        else:
            silent = _silent_within(before, after)
        result[index] = "" if silent else "a"
    return result


def _silent_at_end(before: list[str], after: list[str]) -> bool:
    last, previous = before[:2]
    if previous in _VOCALIC:
        return not (last == "y" and previous in ("i", "ii", "uu"))  # प्रिय, भारतीय
    if after and NASAL_BEFORE.get(last) != previous:
        return False  # धर्म-शाला, राष्ट्र-पति
    if (previous, last) == ("r", "v"):
        return True  # पूर्व
    if last in _SONORANTS and last != previous:  # सत्य, मित्र, यज्ञ; but धर्म, जन्म, प्रश्न
        return last in _NASALS and previous not in NASAL_BEFORE
    return True


def _silent_within(before: list[str], after: list[str]) -> bool:
    if len(after) < 2 or after[0] in _VOCALIC or after[1] not in _VOCALIC:
        return False
    last, previous, earlier = before[:3]
    if after[0] == "y" or (last == "y" and previous in ("i", "ii")):
        return False  # विषयों, नियमित, प्रियतम
    if after[1:] in (["i"], ["u"]) or after[:3] == ["r", "a", "nx"]:
        return False  # only Sanskrit words end so, and they keep it: अनुमति, उदाहरण
    if previous in _VOCALIC:
        return True
    # After a cluster only where it ends a syllable with ease: जंगली, ज़िंदगी; not पुस्तकें.
    return earlier in _VOCALIC and NASAL_BEFORE.get(last) == previous and after[0] not in _SIBILANTS


class Morphemes:
    """Finds the joints in a word from lists of its possible parts, each given as phones."""

    def __init__(self, beginnings: list[tuple[list[str], int]], stems: list[list[str]]) -> None:
        """A beginning is how a word starts, and its prefix's length. A stem is a later part."""
        self._prefix_lengths = {tuple(phones): length for phones, length in beginnings}
        self._stems = frozenset(map(tuple, stems))
        self._openings = frozenset(stem[:3] for stem in self._stems)
        self._longest = max(map(len, (*self._stems, *self._prefix_lengths)))

    def joints(self, phones: list[str]) -> set[int]:
        word = tuple(phones)
        sizes = range(1, min(len(word), self._longest) + 1)
        joints = {self._prefix_lengths.get(word[:size], 0) for size in sizes} - {0}
        for start in range(1, len(word) - 2):
            if word[start : start + 3] in self._openings and any(
                word[start : start + size] in self._stems for size in sizes
            ):
                joints.add(start)
        return joints
