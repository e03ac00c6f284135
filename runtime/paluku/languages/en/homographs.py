"""Words whose pronunciation depends on their use."""

from __future__ import annotations

from paluku.text.units import Word

WORDS: dict[str, list[str]] = {}


def pronunciations(word: str) -> list[str]:
    return WORDS.get(word, [])


def choose(words: list[Word], index: int) -> str:
    return words[index].pronunciation
