"""The words that carry no accent in a phrase, with their classes and their weak forms."""

from __future__ import annotations

from paluku.languages.en.tables import word_set

_BY_CLASS = {
    "aux": "am is are was were be been has have had do does did",
    "cc": "and but or nor yet",
    "det": "a an the this these those some any each every another no all both neither many",
    "in": "of for in on that with by at from as if than against about before because under after"
    " over into onto upon while without within through between among until till per since"
    " though although unless whether toward towards via up down",
    "md": "can could may might must ought shall should will would",
    "pps": "my your his her its our their",
    "to": "to",
    "wp": "who whom whose what which where when why how",
}
CLASSES = {word: name for name, words in _BY_CLASS.items() for word in words.split()}

# HTS labels have no class for pronouns: they are content words without an accent.
PRONOUNS = word_set("i you he she it we they me him us them there")

# These have a class, but they carry the point of their phrase.
ACCENTED = word_set("no all both neither many each every another up down without why how")

# At the end of a phrase these take their full form but leave the accent to an earlier word.
UNACCENTED_AT_END = PRONOUNS | word_set("her of to at for from with than into about")

# word: (inside a phrase, alone or at its end)
FORMS = {
    "a": ("ax0", "ey1"),
    "an": ("ax0 n", "ae1 n"),
    "and": ("ax0 n d", "ae1 n d"),
    "in": ("ih0 n", "ih1 n"),
    "of": ("ax0 v", "ah1 v"),
    "the": ("dh ax0", "dh iy1"),
    "to": ("t ax0", "t uw1"),
    "was": ("w ax0 z", "w ah1 z"),
    "can": ("k ax0 n", "k ae1 n"),
    "than": ("dh ax0 n", "dh ae1 n"),
}
BEFORE_VOWEL = {"the": "dh iy0", "to": "t uw0"}


def classify(word: str) -> tuple[str, bool]:
    """The class of a lower-case word, and whether it is accented inside a phrase."""
    if word.endswith("n't") or word == "cannot":
        auxiliary = CLASSES.get(word[:-3]) == "aux" or word == "ain't"
        return "aux" if auxiliary else "md", True
    stem = word.partition("'")[0]  # it's, we'll, what's
    if stem in PRONOUNS:
        return "content", False
    if stem in CLASSES and (stem == word or CLASSES[stem] != "md" or word.endswith("'ve")):
        return CLASSES[stem], stem in ACCENTED
    return "content", True


def opens_sentence(token: str) -> bool:
    """Whether a token after an abbreviation's stop starts a sentence, and is not part of a name."""
    name = token.rstrip(",").partition("'")[0].lower()
    is_common = name in CLASSES or name in PRONOUNS or name in ("then", "now", "please", "so")
    return token[:1].isupper() and is_common and name not in ("may", "will", "who", "no", "do")
