"""The expectation step with full-context models, and the sums that it gathers.

A row of statistics is: the count of frames; for each window, the count of frames where it has a
value (fewer, in pitch and excitation, by the unvoiced ones); the values' sums; their squares'.
A phone's duration is one observation of a vector, with one window.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from paluku.voice_file import Gaussians, Layer, Mixtures, VoiceFile
from paluku_trainer import semimarkov
from paluku_trainer.arrays import Floats, Integers
from paluku_trainer.executor import Executor
from paluku_trainer.lookup import first_leaves, read_gaussians, sum_layers
from paluku_trainer.takes import Aligned, Observer, batches
from paluku_trainer.workspace import save_array

PARTS = ("duration", "spectrum", "pitch", "excitation")


@dataclass(frozen=True)
class Model:
    parts: dict[str, Gaussians]
    voicing: list[Layer]
    mixtures: Mixtures | None = None
    explicit_durations: bool = True  # else states align as in a plain HMM, by self-transitions

    @classmethod
    def of(cls, voice: VoiceFile) -> Model:
        return cls(dict(voice.parts()), voice.voicing)


@dataclass(frozen=True)
class Pass:
    aligned: list[Aligned]  # with the expected length of each state
    log_likelihood: float  # per frame
    leaf_sums: dict[str, Floats]


def split(statistics: Floats, windows: int) -> tuple[Floats, Floats, Floats]:
    """The counts (one for each column), sums and sums of squares."""
    sums, squares = np.split(statistics[..., 1 + windows :], 2, axis=-1)
    return (
        np.repeat(statistics[..., 1 : 1 + windows], sums.shape[-1] // windows, axis=-1),
        sums,
        squares,
    )


def sum_by_index(indices: Integers, values: Floats, count: int) -> Floats:
    from scipy.sparse import csc_array

    ones = csc_array(
        (np.ones(indices.size), indices.ravel(), np.arange(indices.size + 1)), (count, indices.size)
    )
    sums: Floats = ones @ values.reshape(indices.size, -1)
    return sums


@dataclass(frozen=True)
class Store:
    """Every context's statistics, on disk: a file for each part and batch."""

    folder: Path
    batch_count: int
    window_counts: dict[str, int]

    def path(self, part: str, batch: int) -> Path:
        return self.folder / f"{part}-{batch}.npy"

    def read(self, part: str, tree: int) -> Floats:
        """Contexts x statistics, for one state."""
        return np.concatenate(
            [np.load(self.path(part, b), mmap_mode="r")[tree] for b in range(self.batch_count)]
        )


def run_pass(
    model: Model | None,
    aligned: Sequence[Aligned],
    observer: Observer,
    executor: Executor,
    name: str,
    store: Store | None = None,
) -> Pass:
    """Aligns every take under `model` and sums by its leaves; with none, keeps the alignment."""
    groups = batches(aligned)
    results = executor.map(
        _run_batch, list(enumerate(groups)), shared=(model, observer, store), description=name
    )
    moved: list[Aligned] = []
    log_likelihood = 0.0
    leaf_sums: dict[str, Floats] = {}
    for group, (frames, score, sums) in zip(groups, results, strict=True):
        moved += [
            replace(item, frames=lengths) for item, lengths in zip(group, frames, strict=True)
        ]
        log_likelihood += score
        leaf_sums = {part: leaf_sums.get(part, 0) + values for part, values in sums.items()}
    return Pass(moved, log_likelihood / sum(item.frames.sum() for item in moved), leaf_sums)


def _run_batch(
    shared: tuple[Model | None, Observer, Store | None], job: tuple[int, Sequence[Aligned]]
) -> tuple[list[Floats], float, dict[str, Floats]]:
    model, observer, store = shared
    batch, group = job
    scores, found = zip(*_expect(model, group, observer), strict=True)
    rows = np.vstack([item.rows for item in group])
    leaf_sums = {}
    for part in PARTS:
        statistics = np.concatenate([item[part] for item in found])
        if store:
            save_array(
                store.path(part, batch), statistics.swapaxes(0, 1).astype(np.float32, order="C")
            )
        if model and part in model.parts:
            first = model.parts[part].means[0]
            leaves = len(first.values if first.rows is None else first.rows)
            leaf_sums[part] = sum_by_index(
                first_leaves(model.parts[part], rows), statistics, leaves
            )
    return [item["spectrum"][..., 0] for item in found], sum(scores), leaf_sums


def _expect(
    model: Model | None, group: Sequence[Aligned], observer: Observer
) -> Iterator[tuple[float, dict[str, Floats]]]:
    """For each take, its log-likelihood and each part's phones x trees x statistics."""
    if model:
        rows = np.vstack([item.rows for item in group])
        gaussians = {part: read_gaussians(model.parts[part], rows) for part in PARTS[:3]}
        weights = sum_layers(model.voicing, rows, first_leaves(model.parts["pitch"], rows), 1).clip(
            0.01, 0.99
        )
    first = 0
    for item in group:
        phones, states = item.frames.shape
        own, first = slice(first, first + phones), first + phones
        observed = observer.observe(item.take)
        voiced = observed["pitch"].counts[:, 0]
        reach = semimarkov.REACH_FRAMES if model else 0
        low, high = semimarkov.boundary_ranges(item.frames.ravel(), len(voiced), reach)
        scores = np.zeros((phones * states, (high[1:] - low[:-1]).max()))
        durations = [item.frames.ravel(), np.ones(phones * states)]
        if model:
            # Aperiodicity is too noisy to say where a state is, so it has no vote.
            for part in ("spectrum", "pitch"):
                moments = (values[own].reshape(phones * states, -1) for values in gaussians[part])
                semimarkov.add_gaussian_scores(
                    scores, low, high, observed[part].values, observed[part].counts, *moments
                )
            weight = weights[own].reshape(-1, 1)
            at = np.minimum(low[:-1, None] + np.arange(scores.shape[1]), len(voiced) - 1)
            scores += np.where(voiced[at] > 0, np.log(weight), np.log1p(-weight))
            durations = [values[own].ravel() for values in gaussians["duration"]]
        if model and not model.explicit_durations:
            score, occupancy, lengths = semimarkov.plain_trellis(scores, low, high, durations[0])
        else:
            score, occupancy, lengths = semimarkov.forward_backward(scores, low, high, *durations)

        by_phone = lengths.reshape(phones, states, 2).swapaxes(1, 2).reshape(phones, -1)
        found = {"duration": np.column_stack([np.ones((phones, 2)), by_phone])[:, None]}
        for part, stream in observed.items():
            values = np.column_stack(
                [np.ones(len(voiced)), stream.counts, stream.values, stream.values**2]
            )
            found[part] = semimarkov.weigh_frames(occupancy, low, high, values).reshape(
                phones, states, -1
            )
        yield score, found
