"""The Viterbi search for the most likely triple of candidates in every frame."""

from __future__ import annotations

from itertools import combinations
from math import comb

import numpy as np
from numba import njit

from paluku_trainer.arrays import Floats, Integers
from paluku_trainer.formants.candidates import CANDIDATE_COUNT
from paluku_trainer.formants.model import FORMANT_COUNT, NEUTRAL_HZ, TRACK_WIDTH, FormantModel

STAND_IN_BANDWIDTH_HZ = 500.0  # wide, so that smoothing trusts it little

# Ordered by the highest member: the triples of n candidates are the first C(n, 3).
_TRIPLES = np.array(
    sorted(combinations(range(CANDIDATE_COUNT), FORMANT_COUNT), key=max), dtype=np.uint8
)
_TRIPLE_COUNTS = np.array([comb(n, FORMANT_COUNT) for n in range(CANDIDATE_COUNT + 1)])


def track(model: FormantModel, candidates: Floats, classes: Integers) -> Floats:
    """(frame, 6): F1 F2 F3 B1 B2 B3 in Hz. `classes` holds each frame's row of the model."""
    if len(classes) != len(candidates):
        raise ValueError(f"{len(classes)} classes for {len(candidates)} frames")
    if not len(candidates):
        return np.zeros((0, TRACK_WIDTH))
    candidates = _with_stand_ins(candidates)
    counts = np.isfinite(candidates[:, :, 0]).sum(axis=1)
    path = _search(candidates, counts, model.means[classes], 1 / model.variances[classes])
    chosen = np.take_along_axis(candidates, _TRIPLES[path][:, :, None], axis=1)
    return chosen.swapaxes(1, 2).reshape(-1, TRACK_WIDTH)


def _with_stand_ins(candidates: Floats) -> Floats:
    """A frame with fewer than three roots also gets a neutral vowel's.

    They do not depend on the model, so every pass of EM searches the same tracks.
    """
    filled = np.array(candidates, np.float64, order="C")
    short = np.isnan(filled[:, FORMANT_COUNT - 1, 0])
    frames = filled[short]
    frames[:, -FORMANT_COUNT:, 0] = NEUTRAL_HZ
    frames[:, -FORMANT_COUNT:, 1] = STAND_IN_BANDWIDTH_HZ
    filled[short] = np.take_along_axis(frames, np.argsort(frames[:, :, :1], axis=1), axis=1)
    return filled


@njit(cache=True)
def _search(candidates: Floats, counts: Integers, means: Floats, precisions: Floats) -> Integers:
    """Each frame's index into the triples. Costs are -2 log likelihood, less a constant."""
    frame_count = len(candidates)
    came_from = np.zeros((frame_count, len(_TRIPLES)), np.uint8)
    costs, earlier = np.zeros(len(_TRIPLES)), np.zeros(len(_TRIPLES))
    # A triple's cost is a sum over its formants: for being candidate i, and for coming from j.
    being = np.empty((FORMANT_COUNT, CANDIDATE_COUNT))
    coming = np.empty((FORMANT_COUNT, CANDIDATE_COUNT, CANDIDATE_COUNT))
    for t in range(frame_count):
        being[:] = 0.0
        coming[:] = 0.0
        for formant in range(FORMANT_COUNT):
            for part in range(2):  # frequency, bandwidth
                static = part * FORMANT_COUNT + formant
                delta = static + TRACK_WIDTH
                for i in range(counts[t]):
                    value = candidates[t, i, part]
                    being[formant, i] += (value - means[t, static]) ** 2 * precisions[t, static]
                    for j in range(counts[t - 1] if t else 0):
                        miss = value - candidates[t - 1, j, part] - means[t, delta]
                        coming[formant, i, j] += miss**2 * precisions[t, delta]
        costs, earlier = earlier, costs
        for now in range(_TRIPLE_COUNTS[counts[t]]):
            a, b, c = _TRIPLES[now, 0], _TRIPLES[now, 1], _TRIPLES[now, 2]
            least, best = np.inf, 0
            for then in range(_TRIPLE_COUNTS[counts[t - 1]] if t else 1):
                cost = (
                    earlier[then]
                    + coming[0, a, _TRIPLES[then, 0]]
                    + coming[1, b, _TRIPLES[then, 1]]
                    + coming[2, c, _TRIPLES[then, 2]]
                )
                if cost < least:
                    least, best = cost, then
            costs[now] = least + being[0, a] + being[1, b] + being[2, c]
            came_from[t, now] = best
    path = np.empty(frame_count, np.int64)
    path[-1] = costs[: _TRIPLE_COUNTS[counts[-1]]].argmin()
    for t in range(frame_count - 1, 0, -1):
        path[t - 1] = came_from[t, path[t]]
    return path
