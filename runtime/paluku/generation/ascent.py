"""One phrase's spectra by the iterative algorithms of Tokuda and others (2000).

With C the static parameters, O = WC their values under the windows, and Q = (q, i) the state and
the mixture component of every frame:

    log P(O, Q) = W_d log P(q) + log P(i | q) + log P(O | Q)
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solveh_banded

from paluku.generation.trellis import Array, Trellis
from paluku.voice_file import WINDOW_TAPS

MOST_PASSES = 20
_LEAST_GAIN_PER_FRAME = 0.01  # of log-likelihood, for another pass to follow
_CENTRE = WINDOW_TAPS // 2


@dataclass(frozen=True)
class States:
    """A run of states. Columns go window by window, as in the voice."""

    log_weights: Array  # states x components
    means: Array  # states x components x columns
    log_variances: Array
    duration_means: Array  # in frames
    duration_variances: Array
    frames: Array  # each state's length to begin with, at least 1
    pinned: Array  # whether its start must stay where it is


@dataclass(frozen=True)
class Estimate:
    spectra: Array  # frames x coefficients
    frames: Array  # each state's length on the best path through these spectra
    log_likelihood: float


class Phrase:
    """Frames hold `terms`: each column's precision, then each column's precision times mean."""

    def __init__(self, states: States, windows: Array, duration_weight: float) -> None:
        self._states = states
        self._count = int(states.frames.sum())
        self._trellis = Trellis(
            states.frames,
            states.pinned,
            states.duration_means,
            states.duration_variances,
            duration_weight,
        )
        # A window counts only at the frames where all its taps fall inside the phrase.
        self._windows = []
        for window in windows:
            taps = {int(k) - _CENTRE: window[k] for k in np.flatnonzero(window)}
            self._windows.append((taps, -min([0, *taps]), self._count - max([0, *taps])))
        precisions = np.exp(-states.log_variances)
        self._terms = np.concatenate([precisions, precisions * states.means], axis=2)
        constants = np.log(2 * np.pi) + states.log_variances + precisions * states.means**2
        constants = constants.reshape(*constants.shape[:2], len(windows), -1).sum(axis=3)
        self._factors = np.concatenate([self._terms, -0.5 * constants], axis=2)

    def given(self) -> Array:
        """Maximises P(O | Q) for the first lengths and the greatest log w - 0.5 log |U|."""
        states = self._states
        best = (states.log_weights - 0.5 * states.log_variances.sum(axis=2)).argmax(axis=1)
        return self._solve(self._terms[np.arange(len(best)), best].repeat(states.frames, axis=0))

    def search(self) -> Iterator[Estimate]:
        """Climbs P(O, Q): by turns the best Q for O, by Viterbi search, and the best O for Q."""
        spectra = self.given()
        while True:
            scores = self._score(spectra)
            total, bounds = self._trellis.best_path([own.max(axis=1) for own in scores])
            yield Estimate(spectra, np.diff(bounds), total)
            terms = []
            for j, span in enumerate(self._trellis.spans):
                stay = scores[j][bounds[j] - span.start : bounds[j + 1] - span.start]
                terms.append(self._terms[j, stay.argmax(axis=1)])
            spectra = self._solve(np.vstack(terms))

    def em(self) -> Iterator[Estimate]:
        """Climbs P(O), the sum over all Q: a frame's terms are averaged by their occupancy."""
        spectra = self.given()
        while True:
            scores = self._score(spectra)
            mixed = [np.logaddexp.reduce(own, axis=1) for own in scores]
            total, occupancies = self._trellis.all_paths(mixed)
            yield Estimate(spectra, np.diff(self._trellis.best_path(mixed)[1]), total)
            terms = np.zeros((self._count, self._terms.shape[2]))
            for j, span in enumerate(self._trellis.spans):
                shares = np.exp(scores[j] - mixed[j][:, None]) * occupancies[j][:, None]
                terms[span] += shares @ self._terms[j]
            spectra = self._solve(terms)

    def _score(self, spectra: Array) -> list[Array]:
        """For each state, log w + log N(o): the frames of its span x components."""
        values = np.zeros((self._count, len(self._windows), spectra.shape[1]))
        counted = np.zeros(values.shape[:2])
        for w, (taps, first, end) in enumerate(self._windows):
            if first < end:
                values[first:end, w] = sum(
                    x * spectra[first + k : end + k] for k, x in taps.items()
                )
                counted[first:end, w] = 1
        flat = values.reshape(self._count, -1)
        features = np.hstack([-0.5 * flat**2, flat, counted])
        return [
            features[span] @ self._factors[j].T + self._states.log_weights[j]
            for j, span in enumerate(self._trellis.spans)
        ]

    def _solve(self, terms: Array) -> Array:
        """W' P W C = W' P M. The coefficients' banded systems are laid end to end, as one."""
        precisions, weighted = terms.T.reshape(2, len(self._windows), -1, self._count)
        diagonals = 1 + max(first + self._count - end for _, first, end in self._windows)
        bands = np.zeros((diagonals, *precisions.shape[1:]))
        right = np.zeros(precisions.shape[1:])
        for w, (taps, first, end) in enumerate(self._windows):
            for k, x in taps.items() if first < end else ():
                right[:, first + k : end + k] += x * weighted[w, :, first:end]
                for later, y in taps.items():
                    if later >= k:
                        bands[later - k, :, first + k : end + k] += (
                            x * y * precisions[w, :, first:end]
                        )
        solution: Array = solveh_banded(bands.reshape(diagonals, -1), right.ravel(), lower=True)
        return solution.reshape(right.shape).T


def converge(estimates: Iterator[Estimate]) -> Estimate:
    last = next(estimates)
    for _ in range(MOST_PASSES):
        before, last = last, next(estimates)
        if last.log_likelihood - before.log_likelihood < _LEAST_GAIN_PER_FRAME * len(last.spectra):
            break
    return last
