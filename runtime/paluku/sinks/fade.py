"""Short ramps that let sound stop and start again without a click."""

from __future__ import annotations

import math
from array import array

FADE_MS = 5


def _gain(index: int, length: int) -> float:
    """A raised cosine that falls from just under 1 to 0 over `length` samples."""
    return 0.5 + 0.5 * math.cos(math.pi * (index + 1) / length)


def fade_out(played: bytes, following: bytes, length: int) -> bytes:
    """`length` samples that lead from the end of `played` to silence.

    They are the start of `following`, faded. Where that is too short, its last value is held.
    """
    samples = array("h", played[-2:] + following[: 2 * length])
    samples.extend([samples[-1]] * (length + 1 - len(samples)))
    return array("h", (round(samples[i + 1] * _gain(i, length)) for i in range(length))).tobytes()


def fade_in(pcm: bytes, length: int) -> bytes:
    """`pcm`, rising from silence over its first `length` samples."""
    samples = array("h", pcm)
    length = min(length, len(samples))
    for i in range(length):
        samples[i] = round(samples[i] * (1 - _gain(i, length)))
    return samples.tobytes()
