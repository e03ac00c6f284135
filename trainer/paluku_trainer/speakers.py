"""Speaker-adaptive training: maps each further speaker's features onto the first speaker's.

The first speaker's map is the identity, so the voice keeps that speaker's identity.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from paluku_trainer.arrays import Floats
from paluku_trainer.generation import is_pause, whole_frames
from paluku_trainer.lookup import read_gaussians
from paluku_trainer.statistics import Model
from paluku_trainer.takes import Aligned, Observer, SpeakerMap, Take, spread

_SURVEY_TAKES = 100
_ROW_SWEEPS = 10


def voiced_moments(takes: Sequence[Take], observer: Observer) -> list[tuple[Floats, Floats]]:
    """Each stream's mean and deviation over voiced frames, which no silence can bias."""
    loaded = [observer.statics(take) for take in spread(takes, _SURVEY_TAKES)]
    streams = [np.vstack([statics[i][voiced] for statics, voiced in loaded]) for i in range(3)]
    return [
        (s.mean(axis=0), s.std(axis=0) + 1e-6) if len(s) else (s.sum(axis=0), np.ones(s.shape[1]))
        for s in streams
    ]


def match_moments(takes: Sequence[Take], observer: Observer) -> Observer:
    """The first maps, before there is a model: the same means and deviations for everyone."""
    count = 1 + max(take.speaker for take in takes)
    plain = replace(observer, maps=(None,) * count)
    target, *others = (
        voiced_moments([t for t in takes if t.speaker == s], plain) for s in range(count)
    )
    maps: list[SpeakerMap | None] = [None]
    for moments in others:
        scales = [wanted[1] / found[1] for wanted, found in zip(target, moments, strict=True)]
        biases = [w[0] - scale * f[0] for w, f, scale in zip(target, moments, scales, strict=True)]
        maps.append(SpeakerMap(tuple(map(np.diag, scales)), tuple(biases)))
    return replace(observer, maps=tuple(maps))


def refine_maps(model: Model, aligned: Sequence[Aligned], observer: Observer) -> Observer:
    """Re-estimates each spectral map by constrained maximum-likelihood linear regression.

    The model lies between the speakers, nearest to whoever has the most data. So each map goes to
    the model, and from there back through the first speaker's own: W = W0^-1 Ws.
    """
    maps = list(observer.maps)
    if len(maps) == 1:
        return observer
    plain = replace(observer, maps=(None,) * len(maps))

    def to_model(speaker: int, start: Floats) -> Floats | None:
        own = [item for item in aligned if item.take.speaker == speaker]
        if not own:
            return None
        return solve_transform(*_gather(model, spread(own, _SURVEY_TAKES), plain), start)

    size = observer.layout.order + 1
    first = to_model(0, np.eye(size, size + 1))
    for speaker, old in enumerate(maps):
        if not old or first is None:
            continue
        solved = to_model(speaker, np.column_stack([old.matrices[0], old.biases[0]]))
        if solved is not None:
            solved[:, -1] -= first[:, -1]
            solved = np.linalg.solve(first[:, :-1], solved)
            maps[speaker] = SpeakerMap(
                (solved[:, :-1], *old.matrices[1:]), (solved[:, -1], *old.biases[1:])
            )
    return replace(observer, maps=tuple(maps))


def _gather(
    model: Model, aligned: Sequence[Aligned], plain: Observer
) -> tuple[Floats, Floats, float]:
    """For each row i, G = sum of x x' / variance and k = sum of x mean / variance, over speech.

    x is a frame's cepstra with a 1 after them, or their dynamics with a 0: one matrix serves all
    the windows, and the bias drops out of differences.
    """
    size = plain.layout.order + 1
    rows = np.vstack([item.rows for item in aligned])
    lengths = np.vstack([whole_frames(item) for item in aligned])
    states = np.repeat(np.arange(lengths.size), lengths.ravel())
    observed = [plain.observe(item.take)["spectrum"].values for item in aligned]
    speech = ~is_pause(rows)[states // lengths.shape[1]]
    means, variances = (
        a.reshape(lengths.size, -1)[states[speech]].reshape(-1, size)
        for a in read_gaussians(model.parts["spectrum"], rows)
    )
    x = np.vstack(observed)[speech].reshape(-1, size)
    x = np.column_stack([x, np.arange(len(x)) % len(plain.windows["spectrum"]) == 0])
    g = np.array([(x / variances[:, i, None]).T @ x for i in range(size)])
    return g, (means / variances).T @ x, float(len(x))


def solve_transform(g: Floats, k: Floats, count: float, start: Floats) -> Floats:
    """Maximises count log|A| + sum over rows of (w k - w G w' / 2), for W = [A b], row by row."""
    transform = start.copy()
    inverses = np.linalg.inv(g + 1e-6 * np.eye(g.shape[1]))
    for _ in range(_ROW_SWEEPS):
        for i, inverse in enumerate(inverses):
            cofactors = np.append(np.linalg.inv(transform[:, :-1])[:, i], 0)
            a, b = cofactors @ inverse @ cofactors, cofactors @ inverse @ k[i]
            root = (-b + np.sqrt(b * b + 4 * a * count)) / (2 * a)  # the one that keeps |A|'s sign
            transform[i] = (root * cofactors + k[i]) @ inverse
    return transform
