"""The ways in which a chain of states with Gaussian lengths can share out a fixed run of frames.

State j covers the frames from boundary j up to boundary j + 1. `scores[j]` always holds the
log-density, in state j, of each frame of `spans[j]`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

REACH_FRAMES = 8  # how far a boundary may move from where the duration model put it


class Trellis:
    def __init__(
        self, frames: Array, pinned: Array, means: Array, variances: Array, weight: float
    ) -> None:
        """`frames` is each state's first length, at least 1, and `pinned` whether its start must
        stay. `weight` scales the log-densities of the lengths."""
        centres = np.concatenate([[0], np.cumsum(frames)])
        reach = np.where([True, *pinned[1:], True], 0, REACH_FRAMES)
        index = np.arange(len(centres))  # every state needs a frame, on either side of a boundary
        low = np.maximum.accumulate(centres - reach - index) + index
        high = np.minimum.accumulate((centres + reach - index)[::-1])[::-1] + index
        self.spans = [slice(a, b) for a, b in zip(low[:-1], high[1:], strict=True)]
        self._places = [np.arange(a, b + 1) for a, b in zip(low, high, strict=True)]
        self._durations = []
        for j, (mean, variance) in enumerate(zip(means, variances, strict=True)):
            lengths = self._places[j + 1] - self._places[j][:, None]
            densities = -0.5 * (np.log(2 * np.pi * variance) + (lengths - mean) ** 2 / variance)
            self._durations.append(np.where(lengths > 0, weight * densities, -np.inf))

    def best_path(self, scores: Sequence[Array]) -> tuple[float, Array]:
        """The greatest log-probability, and the boundaries that have it."""
        stays = self._stays(scores)
        forward = _accumulate(stays, np.maximum.reduce)
        chosen = [0]
        for before, stay in zip(forward[-2::-1], stays[::-1], strict=True):
            chosen.append(int((before + stay[:, chosen[-1]]).argmax()))
        boundaries = [places[i] for places, i in zip(self._places, chosen[::-1], strict=True)]
        return float(forward[-1][0]), np.array(boundaries)

    def all_paths(self, scores: Sequence[Array]) -> tuple[float, list[Array]]:
        """The log of the paths' summed probability, and each state's occupancy of its span."""
        stays = self._stays(scores)
        forward = _accumulate(stays, np.logaddexp.reduce)
        backward = _accumulate([stay.T for stay in stays[::-1]], np.logaddexp.reduce)[::-1]
        total = forward[-1][0]
        posteriors = [np.exp(f + b - total) for f, b in zip(forward, backward, strict=True)]
        occupancies = []
        for j, span in enumerate(self.spans):
            # P(frame t is in state j) = P(boundary j <= t) - P(boundary j + 1 <= t)
            changes = np.zeros(span.stop - span.start + 1)
            changes[self._places[j] - span.start] += posteriors[j]
            changes[self._places[j + 1] - span.start] -= posteriors[j + 1]
            occupancies.append(np.maximum(changes.cumsum()[:-1], 0))
        return float(total), occupancies

    def _stays(self, scores: Sequence[Array]) -> list[Array]:
        """For each state, the log-probability of each stay in it: starts x ends."""
        stays = []
        for j, span in enumerate(self.spans):
            summed = np.concatenate([[0], scores[j].cumsum()])
            starts, ends = self._places[j] - span.start, self._places[j + 1] - span.start
            stays.append(self._durations[j] + summed[ends] - summed[starts, None])
        return stays


def _accumulate(stays: Sequence[Array], combine: Callable[[Array], Array]) -> list[Array]:
    """For each boundary and each of its places, the paths that lead there, combined."""
    reached: list[Array] = [np.zeros(1)]
    for stay in stays:
        reached.append(combine(reached[-1][:, None] + stay))
    return reached
