"""The names of the letters, and which strings of letters have to be spelt."""

from __future__ import annotations

from paluku.languages.en.tables import word_set

NAMES = {
    "a": "ey1", "b": "b iy1", "c": "s iy1", "d": "d iy1", "e": "iy1", "f": "eh1 f",
    "g": "jh iy1", "h": "ey1 ch", "i": "ay1", "j": "jh ey1", "k": "k ey1", "l": "eh1 l",
    "m": "eh1 m", "n": "eh1 n", "o": "ow1", "p": "p iy1", "q": "k y uw1", "r": "aa1 r",
    "s": "eh1 s", "t": "t iy1", "u": "y uw1", "v": "v iy1", "w": "d ah1 - b ax0 l - y uw0",
    "x": "eh1 k s", "y": "w ay1", "z": "z iy1",
}  # fmt: skip

_ONSETS = word_set(
    "b c d f g h j k l m n p q r s t v w x z bl br ch cl cr dr dw fl fr gh gl gn gr kl kn kr ph pl"
    " pr ps sc sh sk sl sm sn sp sq st sw th tr ts tw wh wr bh dh kh jh rh sr sv zh vl bj fj mc"
    " chl chr phl phr sch scr shr spl spr str thr thw sph schl schm schn schr schw shl shm ksh"
)
_CODAS = word_set(
    "b c d f g h j k l m n p q r s t v w x z bb ch ck ct dd ff ft gg gh gn ld lf lk ll lm ln lp lt"
    " mb mm mn mp nc nd ng nk nn nt nx nz ph pp pt rb rc rd rf rg rk rl rm rn rp rr rt rv rz sc sh"
    " sk sm sp ss st th tt tz wd wk wl wn xt zz dh dz kh hl hm hn hr lb lv lz dt ght lch lth mph"
    " mpt nch nct ndt ngh nth rch rld rsh rst rth rtz sch tch ngth nsk rdt ltz ntz"
)
_CONSONANT_RUNS = str.maketrans("aeiouy", "      ")

# Letters that Unicode does not decompose into an ASCII letter and accents.
_UNDECOMPOSED = str.maketrans(
    {"ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ð": "th", "þ": "th", "đ": "d", "ł": "l"}
    | {"ħ": "h", "ı": "i", "ŋ": "ng", "ə": "e"}
)


def spell(letters: str) -> str:
    """The pronunciation of ASCII letters as one word, with the main stress on the last."""
    names = [NAMES[letter] for letter in letters.lower()]
    return " - ".join([name.replace("1", "2") for name in names[:-1]] + names[-1:])


def is_pronounceable(word: str) -> bool:
    """Whether lower-case letters have a vowel, and consonant clusters that English allows."""
    onset, *rest = word.translate(_CONSONANT_RUNS).split(" ")
    if not rest:
        return False
    *inner, coda = rest
    return (
        (not onset or onset in _ONSETS or onset.startswith("mc"))
        and _is_coda(coda)
        and all(len(run) < 4 or _is_junction(run) for run in inner)
    )


def _is_coda(run: str) -> bool:
    return run in ("", "s") or run in _CODAS or run.removesuffix("s") in _CODAS


def _is_junction(run: str) -> bool:
    return any(run[-size:] in _ONSETS and _is_coda(run[:-size]) for size in (1, 2, 3, 4))


def unaccented(word: str) -> str:
    """Lower case, with Latin letters in ASCII. Other characters stay."""
    if word.isascii():
        return word.lower()
    import unicodedata

    decomposed = unicodedata.normalize("NFKD", word).lower().translate(_UNDECOMPOSED)
    return "".join(part for part in decomposed if not "\u0300" <= part <= "\u036f")


def is_latin(character: str) -> bool:
    """Whether this is a letter that `unaccented` makes ASCII."""
    if character.isascii() or not character.isalpha() or character in "ªºℹ":
        return character.isascii() and character.isalpha()
    plain = unaccented(character)
    return plain.isascii() and plain.isalpha()
