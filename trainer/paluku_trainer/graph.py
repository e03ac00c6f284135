"""An utterance as a graph of HMM states, with optional pauses and a choice of pronunciations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit

from paluku.text.phones import PAUSE
from paluku_trainer.arrays import Floats, Integers
from paluku_trainer.takes import Take

# Log-probabilities of a pause between words. They are large because frames overlap, so that
# acoustic scores count the same evidence several times.
_PAUSE_AT_PUNCTUATION, _PAUSE_ELSEWHERE = 0.0, -30.0
_OTHER_PRONUNCIATION = -15.0


@dataclass(frozen=True)
class Graph:
    """Nodes are in time order. The path starts at the first and ends at the last."""

    models: Integers  # for each node: phone * states + state
    words: Integers  # its word; a pause belongs to the word before it
    choices: Integers  # which pronunciation, or -1 in a pause
    arc_starts: Integers  # the arcs into node n are arc_starts[n] to arc_starts[n + 1]
    arc_sources: Integers
    arc_log_weights: Floats


def phones_of(pronunciation: str) -> list[str]:
    return [token.rstrip("012") for token in pronunciation.split() if token != "-"]


def build_graph(take: Take, phone_numbers: Mapping[str, int], states: int) -> Graph:
    nodes: list[tuple[int, int, int]] = []
    arc_starts = [0]
    arcs: list[tuple[int, float]] = []

    def add_chain(
        phones: Sequence[str], word: int, choice: int, sources: list[int], weight: float
    ) -> int:
        for phone in phones:
            for state in range(states):
                arcs.extend((source, weight) for source in sources)
                arc_starts.append(len(arcs))
                sources, weight = [len(nodes)], 0.0
                nodes.append((phone_numbers[phone] * states + state, word, choice))
        return len(nodes) - 1

    ends = [add_chain([PAUSE], -1, -1, [], 0.0)]
    for index, (word, choices) in enumerate(zip(take.recording.words, take.choices, strict=True)):
        ends = [
            add_chain(phones_of(choice), index, number, ends, _OTHER_PRONUNCIATION * (number > 0))
            for number, choice in enumerate(choices)
        ]
        expected = word.boundary or index == len(take.choices) - 1
        ends.append(
            add_chain(
                [PAUSE], index, -1, ends, _PAUSE_AT_PUNCTUATION if expected else _PAUSE_ELSEWHERE
            )
        )
    models, words, chosen = np.array(nodes).T.copy()
    sources, weights = zip(*arcs, strict=True)
    return Graph(models, words, chosen, np.array(arc_starts), np.array(sources), np.array(weights))


@njit(cache=True, inline="always")
def log_add(a: float, b: float) -> float:
    if a < b:
        a, b = b, a
    return a if b < a - 20.0 or b == -np.inf else a + np.log1p(np.exp(b - a))


@njit(cache=True)
def _forward(
    scores: Floats,
    log_stay: Floats,
    log_leave: Floats,
    models: Integers,
    starts: Integers,
    sources: Integers,
    weights: Floats,
    beam: float,
    best_only: bool,
) -> Floats:
    """alpha[t, n], -inf outside the beam. With `best_only`, Viterbi's maximum replaces the sum."""
    count, nodes = len(scores), len(models)
    furthest = np.arange(nodes)  # the last node that one step from here or before can reach
    for n in range(nodes):
        for arc in range(starts[n], starts[n + 1]):
            furthest[sources[arc]] = n
    for n in range(1, nodes):
        furthest[n] = max(furthest[n], furthest[n - 1])

    alpha = np.full((count, nodes), -np.inf)
    alpha[0, 0] = scores[0, models[0]]
    low = high = 0
    for t in range(1, count):
        before, now = alpha[t - 1], alpha[t]
        high, best = furthest[high], -np.inf
        for n in range(low, high + 1):
            total = before[n] + log_stay[models[n]]
            for arc in range(starts[n], starts[n + 1]):
                entering = before[sources[arc]] + log_leave[models[sources[arc]]] + weights[arc]
                total = max(total, entering) if best_only else log_add(total, entering)
            now[n] = total + scores[t, models[n]]
            best = max(best, now[n])
        while now[low] < best - beam:
            now[low] = -np.inf
            low += 1
        while now[high] < best - beam:
            now[high] = -np.inf
            high -= 1
    return alpha


@njit(cache=True)
def _backward(
    alpha: Floats,
    scores: Floats,
    log_stay: Floats,
    log_leave: Floats,
    models: Integers,
    starts: Integers,
    sources: Integers,
    weights: Floats,
) -> tuple[Floats, Floats]:
    """Passes each node's posterior back along its arcs, in proportion to what they gave alpha."""
    count, nodes = alpha.shape
    occupancy, stays = np.zeros_like(scores), np.zeros(len(log_stay))
    now, before = np.zeros(nodes), np.zeros(nodes)
    now[-1] = 1.0
    for t in range(count - 1, 0, -1):
        before[:] = 0.0
        for n in range(nodes):
            if now[n] < 1e-9:
                continue
            occupancy[t, models[n]] += now[n]
            arrived = alpha[t, n] - scores[t, models[n]]
            stayed = now[n] * np.exp(alpha[t - 1, n] + log_stay[models[n]] - arrived)
            before[n] += stayed
            stays[models[n]] += stayed
            for arc in range(starts[n], starts[n + 1]):
                m = sources[arc]
                before[m] += now[n] * np.exp(
                    alpha[t - 1, m] + log_leave[models[m]] + weights[arc] - arrived
                )
        now, before = before, now
    occupancy[0, models[0]] = 1.0
    return occupancy, stays


@njit(cache=True)
def _trace_back(
    alpha: Floats,
    log_stay: Floats,
    log_leave: Floats,
    models: Integers,
    starts: Integers,
    sources: Integers,
    weights: Floats,
) -> Integers:
    path = np.full(len(alpha), len(models) - 1)
    for t in range(len(alpha) - 1, 0, -1):
        n = path[t - 1] = path[t]
        best = alpha[t - 1, n] + log_stay[models[n]]
        for arc in range(starts[n], starts[n + 1]):
            m = sources[arc]
            entering = alpha[t - 1, m] + log_leave[models[m]] + weights[arc]
            if entering > best:
                best, path[t - 1] = entering, m
    return path


def _search(
    graph: Graph, scores: Floats, stay: Floats, best_only: bool
) -> tuple[Floats | None, tuple[Floats, ...]]:
    arcs = graph.arc_starts, graph.arc_sources, graph.arc_log_weights
    transitions = np.log(stay), np.log1p(-stay), graph.models, *arcs
    for beam in (400.0, np.inf):
        alpha = _forward(scores, *transitions, beam, best_only)
        if alpha[-1, -1] > -np.inf:
            return alpha, transitions
    return None, transitions


def forward_backward(
    graph: Graph, scores: Floats, stay: Floats
) -> tuple[float, Floats, Floats] | None:
    """The log-likelihood, each model's occupancy by frame, and its expected self-transitions.

    `scores` is frames x models, and `stay` each model's probability of a self-transition.
    None if the audio has fewer frames than the graph has states to pass.
    """
    alpha, transitions = _search(graph, scores, stay, best_only=False)
    return None if alpha is None else (alpha[-1, -1], *_backward(alpha, scores, *transitions))


def best_path(graph: Graph, scores: Floats, stay: Floats) -> Integers | None:
    """The node of each frame."""
    alpha, transitions = _search(graph, scores, stay, best_only=True)
    return None if alpha is None else _trace_back(alpha, *transitions)
