"""Context-free phone models: the flat start, and the choice of pauses and pronunciations."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from paluku.contexts import Phones
from paluku.errors import PalukuError
from paluku.text.units import Utterance
from paluku_trainer.arrays import Floats, Integers
from paluku_trainer.corpus import Finding
from paluku_trainer.executor import Executor
from paluku_trainer.graph import Graph, best_path, build_graph, forward_backward
from paluku_trainer.takes import Aligned, Observer, Take, add_dynamics, batches, spread

CEPSTRA = 13  # the coarse shape finds phones better than the whole spectrum does
_LEAST_PAUSE_FRAMES = 14  # a shorter silence is the closure of a stop
_PRIOR_FRAMES = 3.0
_VOICE_PRIOR_FRAMES = 30.0


@dataclass(frozen=True)
class Monophones:
    """Each array has a row for each state of each phone; phone 0 is the pause."""

    phones: tuple[str, ...]
    means: Floats
    variances: Floats
    voiced: Floats  # the weight of the voiced space
    stay: Floats

    @property
    def states(self) -> int:
        return len(self.stay) // len(self.phones)

    def graph(self, take: Take) -> Graph:
        return build_graph(take, {name: i for i, name in enumerate(self.phones)}, self.states)

    def score(self, values: Floats, voiced: Floats) -> Floats:
        """Frames x models of log-likelihoods."""
        precisions = 1 / self.variances
        constants = (np.log(2 * np.pi * self.variances) + self.means**2 * precisions).sum(axis=1)
        scores = values @ (self.means * precisions).T - 0.5 * (values**2 @ precisions.T + constants)
        result: Floats = scores + np.where(
            voiced[:, None], np.log(self.voiced), np.log1p(-self.voiced)
        )
        return result


def observe(observer: Observer, take: Take) -> tuple[Floats, Floats]:
    """The phone models' features, and whether each frame is voiced."""
    (cepstra, *_), voiced = observer.statics(take)
    return add_dynamics(cepstra[:, :CEPSTRA], np.ones_like(voiced)).values, voiced


def flat_start(
    takes: Sequence[Take], observer: Observer, phones: Sequence[str], states: int
) -> Monophones:
    """Every phone starts as the mean of all speech; the pause as that of the takes' ends."""
    observed = [observe(observer, take)[0] for take in spread(takes, 100)]
    everything = np.vstack(observed)
    ends = np.vstack(
        [values[part] for values in observed for part in (slice(1, 15), slice(-15, -1))]
    )
    count = len(phones) * states
    means = np.tile(everything.mean(axis=0), (count, 1))
    variances = np.tile(everything.var(axis=0) + 1e-8, (count, 1))
    means[:states] = ends.mean(axis=0)
    stay = np.where(np.arange(count) < states, 0.85, 1 - states / 16)
    return Monophones(tuple(phones), means, variances, np.full(count, 0.5), stay)


def reestimate(
    model: Monophones,
    takes: Sequence[Take],
    observer: Observer,
    executor: Executor,
    name: str,
    prior: Monophones | None = None,
) -> tuple[Monophones, float]:
    """One pass of embedded Baum-Welch. Also gives the log-likelihood per frame before it."""
    results = list(
        executor.map(_accumulate, batches(takes), shared=(model, observer), description=name)
    )
    statistics = sum(result[1] for result in results)
    counts, stays, voiced, sums, squares = np.split(
        statistics, np.cumsum([1, 1, 1, model.means.shape[1]]), axis=1
    )
    total = counts.sum()
    if not total:
        raise PalukuError("no recording is long enough for its transcript")

    # Some frames of the prior, or of the overall distribution, keep rare phones sensible.
    mean, square = sums.sum(axis=0) / total, squares.sum(axis=0) / total
    floor = 0.02 * (square - mean**2) + 1e-8
    weight, usual_shares = _PRIOR_FRAMES, (np.full(1, 0.5), np.full(1, 0.5))
    if prior:
        mean, square = prior.means, prior.variances + prior.means**2
        weight, usual_shares = _VOICE_PRIOR_FRAMES, (prior.voiced, prior.stay)
    means = (sums + weight * mean) / (counts + weight)
    variances = (squares + weight * square) / (counts + weight) - means**2
    shares = [
        ((n[:, 0] + weight * usual) / (counts[:, 0] + weight)).clip(0.02, 0.98)
        for n, usual in zip((voiced, stays), usual_shares, strict=True)
    ]
    updated = Monophones(model.phones, means, np.maximum(variances, floor), *shares)
    return updated, float(sum(result[0] for result in results) / total)


def _accumulate(shared: tuple[Monophones, Observer], takes: Sequence[Take]) -> tuple[float, Floats]:
    model, observer = shared
    log_likelihood = 0.0
    statistics = np.zeros((len(model.stay), 3 + 2 * model.means.shape[1]))
    for take in takes:
        values, voiced = observe(observer, take)
        if result := forward_backward(model.graph(take), model.score(values, voiced), model.stay):
            score, occupancy, stays = result
            log_likelihood += score
            sums = occupancy.T @ np.column_stack([voiced, values, values**2])
            statistics += np.column_stack([occupancy.sum(axis=0), stays, sums])
    return log_likelihood, statistics


def segment(
    model: Monophones, takes: Sequence[Take], observer: Observer, executor: Executor
) -> tuple[list[Aligned], list[Finding]]:
    """Aligns each take, and leaves out those whose transcript does not fit the audio."""
    results = executor.map(
        _segment, batches(takes), shared=(model, observer), description="Segmenting"
    )
    found = [item for batch in results for item in batch]
    limits = {}
    for speaker in {take.speaker for take in takes}:
        misfits = np.array(
            [f[2] for f, take in zip(found, takes, strict=True) if f and take.speaker == speaker]
            or [0.0]
        )
        median = np.median(misfits)
        deviation = 1.48 * np.median(np.abs(misfits - median))
        limits[speaker] = max(median + 5 * deviation, 1.5 * median)

    aligned, left_out = [], []
    for take, result in zip(takes, found, strict=True):
        if result and result[2] <= limits[take.speaker]:
            aligned.append(Aligned(take, *result[:2]))
            continue
        reason = "it is too long for the audio"
        if result:
            reason = f"misfit {result[2]:.1f}, where the limit is {limits[take.speaker]:.1f}"
        message = f"the transcript of {take.recording.name} does not fit its audio ({reason})"
        left_out.append(Finding(take.recording.source, message, "transcript does not fit"))
    if not aligned:
        raise PalukuError(f"no transcript fits its audio, such as {left_out[0]}")
    return aligned, left_out


def _segment(
    shared: tuple[Monophones, Observer], takes: Sequence[Take]
) -> list[tuple[Integers, Floats, float] | None]:
    model, observer = shared
    results: list[tuple[Integers, Floats, float] | None] = []
    for take in takes:
        graph = model.graph(take)
        scores = model.score(*observe(observer, take))
        path = best_path(graph, scores, model.stay)
        if path is None:
            results.append(None)
            continue
        # The misfit: how much better each frame of speech scores in whichever state suits it best.
        forced, free = graph.models[path], scores.argmax(axis=1)
        speech = (forced >= model.states) | (free >= model.states)
        losses = scores.max(axis=1) - scores[np.arange(len(path)), forced]
        results.append((*_read_path(model, take, graph, path), float(losses[speech].mean())))
    return results


def _read_path(
    model: Monophones, take: Take, graph: Graph, path: Integers
) -> tuple[Integers, Floats]:
    """The context rows and state lengths of what was really said. Pauses make the phrases."""
    nodes, lengths = np.unique(path, return_counts=True)
    frames = lengths.reshape(-1, model.states).astype(np.float64)
    words = [copy.copy(word) for word in take.recording.words]
    for word in words[:-1]:
        word.boundary = ""
    kept = np.ones(len(frames), bool)
    for phone, node in enumerate(nodes[:: model.states][1:-1], 1):
        index, choice = graph.words[node], graph.choices[node]
        if choice >= 0:
            words[index].pronunciation = take.choices[index][choice]
        elif frames[phone].sum() >= _LEAST_PAUSE_FRAMES:
            words[index].boundary = take.recording.words[index].boundary or ","
        else:
            kept[phone] = False
            frames[phone + 1, 0] += frames[phone].sum()
    text = Utterance("", words).pronounced_text()
    rows = Phones.parse(" ".join(model.phones).encode(), text, take.recording.source).rows()
    return np.array([list(row) for row in rows], np.uint8), frames[kept]
