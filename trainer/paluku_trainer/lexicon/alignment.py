"""Shares a word's phones among its letters: each letter gets a *sound* of zero to two phones."""

from __future__ import annotations

import numpy as np
from numba import njit
from numpy.typing import NDArray

Pronunciation = tuple[str, ...]  # phones; each vowel ends in its stress digit
Sound = tuple[str, ...]

_PASSES = 8


def align(entries: list[tuple[str, Pronunciation]]) -> list[list[Sound]]:
    """The sound of each letter of each entry, by EM over P(phones, stress aside | letter).

    A word with more than two phones a letter ("mr") has them all on its last letter.
    """
    letter_codes, phone_codes = _Codes(), _Codes()
    letters = np.array([letter_codes[letter] for word, _ in entries for letter in word])
    phones = np.array([phone_codes[p.rstrip("012")] for _, spoken in entries for p in spoken])
    starts = np.cumsum([(0, 0)] + [(len(word), len(spoken)) for word, spoken in entries], axis=0)

    # [letter, first phone, second phone], where 0 is no phone. Pairs start out unlikely.
    chance = np.ones((len(letter_codes) + 1, len(phone_codes) + 1, len(phone_codes) + 1))
    chance[:, :, 1:] = 0.02
    widths = np.zeros(len(letters), np.int64)
    for _ in range(_PASSES):
        counts = np.full_like(chance, 1e-6)
        _count_sounds(letters, phones, starts, chance, counts, widths)
        chance = counts / counts.sum(axis=(1, 2), keepdims=True)

    aligned = []
    for (word, spoken), start in zip(entries, starts[:, 0].tolist(), strict=False):
        sounds, at = [], 0
        for width in widths[start : start + len(word)].tolist():
            sounds.append(spoken[at : at + width])
            at += width
        sounds[-1] += spoken[at:]
        aligned.append(sounds)
    return aligned


class _Codes(dict[str, int]):
    """Numbers names from 1 as they appear."""

    def __missing__(self, name: str) -> int:
        return self.setdefault(name, len(self) + 1)


@njit(cache=True)
def _count_sounds(
    letters: NDArray[np.int64],
    phones: NDArray[np.int64],
    starts: NDArray[np.int64],
    chance: NDArray[np.float64],
    counts: NDArray[np.float64],
    widths: NDArray[np.int64],
) -> None:
    """Adds expected counts to `counts`, and writes each letter's best phone count to `widths`."""
    for entry in range(len(starts) - 1):
        word = letters[starts[entry, 0] : starts[entry + 1, 0]]
        spoken = phones[starts[entry, 1] : starts[entry + 1, 1]]
        n, m = len(word), len(spoken)
        if m > 2 * n:
            continue
        # [i, j]: the first i letters have made the first j phones.
        forward, backward = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1))
        best, best_width = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1), np.int64)
        forward[0, 0] = backward[n, m] = best[0, 0] = 1.0
        for i in range(n):
            for j in range(m + 1):
                for width in range(min(2, m - j) + 1):
                    first = spoken[j] if width > 0 else 0
                    second = spoken[j + 1] if width > 1 else 0
                    step = chance[word[i], first, second]
                    forward[i + 1, j + width] += forward[i, j] * step
                    # The margin settles ties ("ll") the same way whatever the rounding.
                    if best[i, j] * step > best[i + 1, j + width] * (1 + 1e-9):
                        best[i + 1, j + width] = best[i, j] * step
                        best_width[i + 1, j + width] = width
        made = m
        for i in range(n - 1, -1, -1):
            for j in range(m + 1):
                for width in range(min(2, m - j) + 1):
                    first = spoken[j] if width > 0 else 0
                    second = spoken[j + 1] if width > 1 else 0
                    rest = chance[word[i], first, second] * backward[i + 1, j + width]
                    backward[i, j] += rest
                    counts[word[i], first, second] += forward[i, j] * rest / forward[n, m]
            widths[starts[entry, 0] + i] = best_width[i + 1, made]
            made -= best_width[i + 1, made]
