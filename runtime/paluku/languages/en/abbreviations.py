"""Abbreviations."""

SPOKEN = {"mr": "mister", "mrs": "misses", "dr": "doctor", "st": "saint", "etc": "et cetera"}


def may_be_abbreviation(word: str, after: str) -> bool:
    return word.lower() in SPOKEN


def ends_sentence(before: str, after: str) -> bool:
    return before.lower().rstrip(".") not in SPOKEN
