"""Trains the letter-to-sound network that runtime/core/letters.c runs.

    scores = output[the letter's sounds] . max(0, sum of one input row for each feature)

A word is read from its last letter to its first, because endings decide English stress.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray

from paluku_trainer.lexicon.alignment import Sound

Aligned = list[tuple[str, list[Sound]]]  # words, each with a sound for each letter

BEST, SPELLED = 0, 1  # edits; n > 1 is the n-th best sound

_LEFT, _RIGHT = 5, 4  # letters seen on each side
_LEARNING_RATE = 0.025  # falls linearly to zero
_WEIGHT_DECAY = 1e-3
_CLIPPED_SHARE = 2e-4  # of the weights, when they are scaled to eight bits


@dataclass(frozen=True)
class Symbols:
    """The letters and phones, whose codes count from 1, and the sounds that letters may have."""

    letters: dict[str, int]
    vowel_letters: str
    phones: dict[str, int]
    sounds: dict[tuple[str, Sound], int]  # by letter, from 0

    @classmethod
    def collect(cls, aligned: Aligned, vowel_letters: str, least_count: int) -> Symbols:
        """Keeps the sounds met `least_count` times, and lets any letter be silent."""
        counts = Counter(
            pair for word, sounds in aligned for pair in zip(word, sounds, strict=True)
        )
        letters = sorted({letter for letter, _ in counts})
        phones = sorted({phone for _, sound in counts for phone in sound})
        kept = {pair for pair, n in counts.items() if n >= least_count and len(pair[1]) <= 2}
        kept |= {(letter, ()) for letter in letters}
        # A guess needs a primary stress, so every letter must be able to bring one ("zzz").
        ranked = [pair for pair, _ in counts.most_common()]
        vowel = next(sound for _, sound in ranked if len(sound) == _primaries(sound) == 1)
        for letter in filter(str.isalpha, letters):
            if not any(owner == letter and _primaries(sound) == 1 for owner, sound in kept):
                heads = (sound[:1] for owner, sound in ranked if owner == letter and sound)
                consonant = next((head for head in heads if head[0].isalpha()), ())
                kept.add((letter, consonant + vowel))
        return cls(
            {letter: code for code, letter in enumerate(letters, 1)},
            vowel_letters,
            {phone: code for code, phone in enumerate(phones, 1)},
            {pair: index for index, pair in enumerate(sorted(kept))},
        )

    def sound_starts(self) -> list[int]:
        """The index of each letter's first sound, and the end."""
        starts = [sum(owner < letter for owner, _ in self.sounds) for letter in self.letters]
        return [*starts, len(self.sounds)]

    def feature_ranges(self) -> list[int]:
        letters, phones = len(self.letters) + 1, len(self.phones) + 1
        return [letters] * (_LEFT + _RIGHT + 2) + [phones] * 4 + [10, 10, 12, 2]


def _primaries(sound: Sound) -> int:
    return sum(phone.endswith("1") for phone in sound)


@dataclass(frozen=True)
class Examples:
    """One row for each letter of some words, in reading order."""

    rows: NDArray[np.int16]  # [example, feature]: rows of the input weights
    choices: NDArray[np.int16]  # [example, 3]: the letter's first sound, its end, the right one

    @classmethod
    def of(cls, aligned: Aligned, symbols: Symbols) -> Examples:
        """The right sound is -1 where the letter may not have it."""
        ranges, starts = symbols.feature_ranges(), symbols.sound_starts()
        total = sum(len(word) for word, _ in aligned)
        rows, choices = np.empty((total, len(ranges)), np.int16), np.empty((total, 3), np.int16)
        at = 0
        for word, sounds in aligned:
            rows[at : at + len(word)] = _features(word, sounds, symbols)
            choices[at : at + len(word)] = [
                (starts[code - 1], starts[code], symbols.sounds.get((letter, sound), -1))
                for letter, sound in zip(word, sounds, strict=True)
                for code in [symbols.letters[letter]]
            ]
            at += len(word)
        rows += np.cumsum([0, *ranges[:-1]], dtype=np.int16)
        return cls(rows, choices)


def _features(word: str, sounds: list[Sound], symbols: Symbols) -> list[list[int]]:
    codes = [0] * _LEFT + [symbols.letters[letter] for letter in word] + [0] * _RIGHT
    groups, in_group = [0], False  # runs of vowel letters that start left of each letter
    for letter in word:
        vowel = letter in symbols.vowel_letters
        groups.append(groups[-1] + (vowel and not in_group))
        in_group = vowel
    phones, vowels, has_primary, after_silent = [0, 0], [0, 0], False, False
    features = []
    for at in reversed(range(len(word))):
        letters = [*codes[at : at + _LEFT + _RIGHT + 1], codes[_LEFT]]
        counts = [2 * min(n, 4) + has_primary for n in (len(vowels) - 2, groups[at])]
        features.append([*letters, *phones[:2], *vowels[:2], *counts, min(at, 11), after_silent])
        for phone in reversed(sounds[at]):
            phones.insert(0, symbols.phones[phone])
            if phone[-1].isdigit():
                vowels.insert(0, symbols.phones[phone])
                has_primary |= phone[-1] == "1"
        after_silent = not sounds[at]
    return features[::-1]


@dataclass(frozen=True)
class Network:
    input: NDArray[np.int8]  # [row, unit]
    output: NDArray[np.int8]  # [sound, unit]

    @classmethod
    def train(cls, examples: Examples, symbols: Symbols, units: int, epochs: int) -> Network:
        random = np.random.default_rng(0)
        shapes = (sum(symbols.feature_ranges()), units), (len(symbols.sounds), units)
        inputs, outputs = (random.normal(0, 0.07, shape).astype(np.float32) for shape in shapes)
        usable = np.flatnonzero(examples.choices[:, 2] >= 0)
        for epoch in range(epochs):
            order = random.permutation(usable)
            rates = _LEARNING_RATE * (1 - (epoch + np.arange(len(order)) / len(order)) / epochs)
            _descend(examples.rows[order], examples.choices[order], rates, inputs, outputs)
        # Only the order of the scores matters, so neither scale is kept.
        return cls(_quantise(inputs), _quantise(outputs))

    def edits(self, examples: Examples) -> NDArray[np.uint8]:
        """For each example, the edit that makes the core choose the right sound."""
        edits = np.full(len(examples.rows), SPELLED, np.uint8)
        for start in range(0, len(edits), 8192):
            rows, choices = (a[start : start + 8192] for a in (examples.rows, examples.choices))
            hidden = np.maximum(self.input[rows].sum(axis=1, dtype=np.int16), 0)
            for first, end in np.unique(choices[:, :2], axis=0):
                picked = np.flatnonzero((choices[:, 0] == first) & (choices[:, 2] >= 0))
                # Doubles hold these integers exactly.
                scores = hidden[picked].astype(float) @ self.output[first:end].T.astype(float)
                ranking = np.argsort(-scores, axis=1, kind="stable")
                rank = (ranking == choices[picked, 2:] - first).argmax(axis=1)
                edits[start + picked] = np.where(rank == 0, BEST, rank + 1)
        return edits


def _quantise(weights: NDArray[np.float32]) -> NDArray[np.int8]:
    scale = 127 / float(np.quantile(np.abs(weights), 1 - _CLIPPED_SHARE))
    return np.asarray(np.clip(np.rint(weights * scale), -127, 127), np.int8)


@njit(cache=True, fastmath=True)
def _descend(
    rows: NDArray[np.int16],
    choices: NDArray[np.int16],
    rates: NDArray[np.float64],
    inputs: NDArray[np.float32],
    outputs: NDArray[np.float32],
) -> None:
    """One pass of stochastic gradient descent on the softmax's cross-entropy."""
    units, zero = inputs.shape[1], np.float32(0)
    hidden, step = np.zeros(units, np.float32), np.zeros(units, np.float32)
    odds = np.zeros(len(outputs), np.float32)
    for n in range(len(rows)):
        first, end, right = choices[n, 0], choices[n, 1], choices[n, 2]
        hidden[:] = 0
        for row in rows[n]:
            for k in range(units):
                hidden[k] += inputs[row, k]
        for k in range(units):
            hidden[k] = max(hidden[k], zero)
        top, total = np.float32(-1e9), zero
        for sound in range(first, end):
            score = zero
            for k in range(units):
                score += outputs[sound, k] * hidden[k]
            odds[sound], top = score, max(top, score)
        for sound in range(first, end):
            odds[sound] = np.exp(max(odds[sound] - top, np.float32(-20)))
            total += odds[sound]
        if odds[right] > 0.998 * total:  # most letters are easy, and teach nothing
            continue
        step[:] = 0
        for sound in range(first, end):
            error = (sound == right) - odds[sound] / total
            if abs(error) > 5e-4:
                gain = np.float32(error * rates[n])
                for k in range(units):
                    step[k] += gain * outputs[sound, k]
                    outputs[sound, k] += gain * hidden[k]
        for k in range(units):
            step[k] = step[k] if hidden[k] > 0 else zero
        keep = np.float32(1 - _WEIGHT_DECAY * rates[n])
        for row in rows[n]:
            for k in range(units):
                inputs[row, k] = inputs[row, k] * keep + step[k]
