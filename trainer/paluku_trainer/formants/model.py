"""Gaussians over three formants, their bandwidths and the deltas of both; their re-estimation."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from paluku_trainer.arrays import Floats, Integers

FORMANT_COUNT = 3
TRACK_WIDTH = 2 * FORMANT_COUNT  # F1 F2 F3 B1 B2 B3
NEUTRAL_HZ = (500.0, 1500.0, 2500.0)

# Standard deviations of frequencies, bandwidths, and the deltas of each.
_INITIAL_HZ = np.repeat([500.0, 100.0, 100.0, 100.0], FORMANT_COUNT)
_FLOOR_HZ = np.repeat([30.0, 20.0, 10.0, 10.0], FORMANT_COUNT)


@dataclass(frozen=True)
class FormantModel:
    """(class, 12) each, in Hz: F1 F2 F3 B1 B2 B3, and then their deltas x[t] - x[t-1]."""

    means: Floats
    variances: Floats


def initial_model(class_count: int) -> FormantModel:
    """Acero's starting point, the same for every class: a neutral vowel, loosely held."""
    means = np.concatenate([NEUTRAL_HZ, np.full(FORMANT_COUNT, 100.0), np.zeros(TRACK_WIDTH)])
    return FormantModel(np.tile(means, (class_count, 1)), np.tile(_INITIAL_HZ**2, (class_count, 1)))


def accumulate(raw_track: Floats, classes: Integers, class_count: int) -> Floats:
    """(class, 3, 12): the counts, sums and sums of squares of one utterance."""
    values, present = _observations(raw_track)
    sums = np.zeros((class_count, 3, 2 * TRACK_WIDTH))
    np.add.at(sums, classes, np.stack([present, values, values**2], axis=1))
    return sums


def estimate(sums: Floats, prior_frames: float = 0.0) -> FormantModel:
    """The most likely model whose variances keep to the floors.

    Every class also counts `prior_frames` frames of the initial model. One that is still empty
    takes the Gaussian of all frames together.
    """
    start = initial_model(1)
    squares = start.variances + start.means**2
    one_frame = np.stack([np.ones_like(squares), start.means, squares], axis=1)
    sums = sums + prior_frames * one_frame
    for fallback in (sums.sum(axis=0, keepdims=True), one_frame):
        sums = np.where(sums[:, :1] > 0, sums, fallback)
    means = sums[:, 1] / sums[:, 0]
    return FormantModel(means, np.maximum(sums[:, 2] / sums[:, 0] - means**2, _FLOOR_HZ**2))


def log_likelihood(model: FormantModel, raw_track: Floats, classes: Integers) -> float:
    """What `track` maximises over tracks, and `estimate` over models."""
    values, present = _observations(raw_track)
    means, variances = model.means[classes], model.variances[classes]
    terms = np.log(2 * np.pi * variances) + (values - means) ** 2 / variances
    return float(-0.5 * (present * terms).sum())


def log_prior(model: FormantModel, prior_frames: float) -> float:
    """The expected log-likelihood of the frames that `estimate` adds."""
    start = initial_model(1)
    squares = start.variances + (start.means - model.means) ** 2
    terms = np.log(2 * np.pi * model.variances) + squares / model.variances
    return float(-0.5 * prior_frames * terms.sum())


def _observations(raw_track: Floats) -> tuple[Floats, Floats]:
    """(frame, 12) values, and 1 where there is one: the first frame has no deltas."""
    statics = np.asarray(raw_track, np.float64)
    values = np.hstack([statics, np.diff(statics, axis=0, prepend=statics[:1])])
    present = np.ones_like(values)
    present[:1, TRACK_WIDTH:] = 0
    return values, present
