"""Measures the level of the speech in a recording, and where the speech lies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float64]
Mask = NDArray[np.bool_]

FRAME_SECONDS = 0.01

# Decibels below the active speech level.
_ACTIVE_DB = 16  # the margin of ITU-T P.56
_VOWEL_DB = 20  # every word has some frames above this
_FAINTEST_DB = 32  # fainter sounds are breath and echo, or lie within the margin that is kept
_ABOVE_NOISE_DB = 8

_CLOSURE_FRAMES = 15  # the longest silence inside a word
_VOWEL_FRAMES = 4  # a click is shorter
_CONSONANT_FRAMES = 40  # how far weak sounds may reach from a vowel


@dataclass(frozen=True)
class Activity:
    level: float  # RMS of the active speech
    spans: list[tuple[int, int]]  # (first sample, end) of each stretch of speech; at least one
    noise_db: float  # the quietest stretch against `level`


def frame_power(samples: Samples, frame: int) -> Samples:
    """The variance of each frame; the last one is filled up with its own last sample."""
    frames = np.pad(samples, (0, -len(samples) % frame), "edge").reshape(-1, frame)
    power = np.einsum("ij,ij->i", frames, frames) / frame - frames.mean(axis=1) ** 2
    return np.asarray(np.maximum(power, 0.0))


def runs(mask: Mask) -> list[tuple[int, int]]:
    """(start, end) of each run of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def measure_activity(samples: Samples, sample_rate: int) -> Activity:
    """Thresholds are relative to the speech and the noise, so a change of gain moves no span."""
    frame = round(FRAME_SECONDS * sample_rate)
    power = frame_power(samples, frame)
    level = _active_power(power)
    noise = _noise_power(power)
    sound = power > _threshold(level, noise)
    # Weak fricatives sink in a room's rumble, but stand out in the differenced signal.
    lag = max(1, round(sample_rate / 16000))
    hiss = frame_power(samples - np.pad(samples, (lag, 0), "edge")[:-lag], frame)
    sound |= hiss > _threshold(level, _noise_power(hiss))

    strong = sound & (power > level * _ratio(_VOWEL_DB))
    vowels = _moving_mean(strong, _VOWEL_FRAMES) > 0.99
    sound &= _moving_mean(vowels, 2 * _CONSONANT_FRAMES + 1) > 0
    groups: list[tuple[int, int]] = []
    for start, end in runs(sound):
        if groups and start - groups[-1][1] <= _CLOSURE_FRAMES:
            start = groups.pop()[0]
        groups.append((start, end))
    spans = [
        (start * frame, min(end * frame, len(samples)))
        for start, end in groups
        if vowels[start:end].any()
    ]
    noise_db = 10 * np.log10(max(noise / level, 1e-12)) if level else 0.0
    return Activity(float(np.sqrt(level)), spans or [(0, len(samples))], float(noise_db))


def _ratio(decibels_below: float) -> float:
    return float(10 ** (-decibels_below / 10))


def _moving_mean(values: Samples | Mask, width: int) -> Samples:
    start = (width - 1) // 2
    sums = np.convolve(values, np.ones(width))[start : start + len(values)]
    return np.asarray(sums / width, np.float64)


def _active_power(power: Samples) -> float:
    """The mean over frames within 50 ms of one that is within the margin of that same mean."""
    level = float(power.mean())
    for _ in range(8):
        level = float(power[_moving_mean(power >= level * _ratio(_ACTIVE_DB), 11) > 0].mean())
    return level


def _noise_power(power: Samples) -> float:
    """The quietest 30 ms. Too low an estimate keeps some silence; too high a one cuts speech."""
    return float(np.convolve(power, np.ones(3) / 3, "valid").min())


def _threshold(level: float, noise: float) -> float:
    above_noise = noise / _ratio(_ABOVE_NOISE_DB)
    return min(max(above_noise, level * _ratio(_FAINTEST_DB)), level * _ratio(10))
