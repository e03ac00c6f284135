"""Smooths a raw track: narrow roots are believed, and wide ones give way to the model."""

from __future__ import annotations

import numpy as np
from scipy.linalg import solveh_banded

from paluku_trainer.arrays import Floats, Integers
from paluku_trainer.formants.candidates import ANALYSIS_RATE
from paluku_trainer.formants.model import FORMANT_COUNT, TRACK_WIDTH, FormantModel

MIN_GAP_HZ = 50.0  # between formants, and from 0 and 4 kHz
MIN_BANDWIDTH_HZ = 10.0


def smooth(model: FormantModel, raw_track: Floats, classes: Integers, alpha: float = 1.0) -> Floats:
    """(frame, 6): the most likely true track, if a root's error has precision alpha / b^2.

    alpha = 0 gives the model's own track and infinity the raw one. The result is positive,
    with F1 < F2 < F3.
    """
    result = np.array(raw_track, np.float64)
    if alpha == np.inf or not len(result):
        return _keep_apart(result)
    means, precisions = model.means[classes], 1 / model.variances[classes]
    trust = alpha / np.maximum(result[:, FORMANT_COUNT:], MIN_BANDWIDTH_HZ) ** 2
    for column in range(TRACK_WIDTH):
        observed, static = trust[:, column % FORMANT_COUNT], precisions[:, column]
        slopes, delta = means[1:, TRACK_WIDTH + column], precisions[1:, TRACK_WIDTH + column]
        # B x = c. Each delta ties frame t to frame t - 1, so B is tridiagonal.
        bands = np.zeros((2, len(result)))
        bands[0, 1:] = -delta
        bands[1] = observed + static + np.pad(delta, (1, 0)) + np.pad(delta, (0, 1))
        c = observed * result[:, column] + static * means[:, column]
        c -= np.diff(np.pad(delta * slopes, 1))
        result[:, column] = solveh_banded(bands, c) if len(c) > 1 else c / bands[1]
    return _keep_apart(result)


def _keep_apart(track: Floats) -> Floats:
    """The columns are solved one by one, so nothing else stops them from crossing."""
    gaps = MIN_GAP_HZ * np.arange(1, FORMANT_COUNT + 1)
    room = ANALYSIS_RATE / 2 - MIN_GAP_HZ - gaps[-1]
    rising = np.maximum.accumulate(np.sort(track[:, :FORMANT_COUNT], axis=1) - gaps, axis=1)
    bandwidths = np.maximum(track[:, FORMANT_COUNT:], MIN_BANDWIDTH_HZ)
    return np.hstack([rising.clip(0, room) + gaps, bandwidths])
