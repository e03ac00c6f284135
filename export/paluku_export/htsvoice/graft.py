"""Grafts several layers' trees into one for each state, as hts_engine needs.

Each leaf of one tree is split by the next tree, leaving out the questions that the path has
already answered. The likeliest leaves are split first. If the limit comes before the end, a
leaf takes the expected value of the trees that it has not been through.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from paluku.voice_file import LabelMatches, Layer, Question, Trees
from paluku_export.htsvoice.patterns import members

Floats = NDArray[np.float64]
# For each field that a path has asked about, a bit for each value that is still possible.
# A question about label text is a field of its own, with two values.
Known = dict[int, int]

_ANY = 2**256 - 1
_LEAST_SHARE = 0.03  # an expectation follows no path that is less likely


class Odds:
    """Treats the fields as independent."""

    def __init__(self, counts: Floats) -> None:
        self._counts = counts
        self._tests: dict[Question, tuple[int, int]] = {}
        self._weights: dict[tuple[int, int], float] = {}

    def test(self, question: Question) -> tuple[int, int]:
        """The field, and the values that answer yes."""
        if question not in self._tests:
            if isinstance(question, LabelMatches):
                self._tests[question] = -1 - len(self._tests), 1
            else:
                self._tests[question] = question.field, sum(1 << v for v in members(question))
        return self._tests[question]

    def share(self, field: int, yes: int, possible: int) -> float:
        return (
            0.5
            if field < 0
            else self._weight(field, yes & possible) / self._weight(field, possible)
        )

    def _weight(self, field: int, values: int) -> float:
        if (field, values) not in self._weights:
            octets = np.frombuffer(values.to_bytes(32, "little"), np.uint8)
            bits = np.unpackbits(octets, bitorder="little")
            self._weights[field, values] = float(self._counts[field] @ bits)
        return self._weights[field, values]


class Source:
    """A layer, with its leaves' values in full."""

    def __init__(self, layer: Layer, trees: Trees, width: int, odds: Odds) -> None:
        values = np.array(layer.values, float)
        if layer.basis is not None:
            values = values @ np.array(layer.basis)
        if layer.rows is not None:
            values = values[np.array(layer.rows)]
        values = np.pad(values, ((0, 0), (0, width - values.shape[1])))
        self.trees, self._odds = trees, odds
        self.nodes = [(*odds.test(question), no, yes) for question, no, yes in trees.nodes]
        # A row for each node, its leaves' expected value; then the leaves, so that ~leaf indexes.
        self.values = np.vstack([np.zeros((len(self.nodes), width)), values[::-1]])
        for node, (field, mask, no, yes) in reversed(list(enumerate(self.nodes))):
            share = odds.share(field, mask, _ANY)
            self.values[node] = share * self.values[yes] + (1 - share) * self.values[no]

    def settle(self, at: int, known: Known) -> int:
        """Goes down as far as the answers are known."""
        while at >= 0:
            field, mask, no, yes = self.nodes[at]
            possible = known.get(field, _ANY)
            if 0 != possible & mask != possible:
                break
            at = yes if possible & mask else no
        return at

    def expect(self, at: int, known: Known) -> Floats:
        if at < 0:
            return self.values[at]  # type: ignore[no-any-return]
        ends, weights, paths = [], [], [(at, 1.0)]
        while paths:
            at, weight = paths.pop()
            at = self.settle(at, known)
            if at < 0 or weight < _LEAST_SHARE:
                ends.append(at)
                weights.append(weight)
                continue
            field, mask, no, yes = self.nodes[at]
            share = self._odds.share(field, mask, known.get(field, _ANY))
            paths += [(no, weight * (1 - share)), (yes, weight * share)]
        return np.array(weights) @ self.values[ends]


@dataclass
class Grafted:
    trees: Trees
    values: list[Floats]  # for each source, a row for each leaf
    averaged: list[float]  # for each source, the share of contexts that get an expected value


def graft(
    sources: Sequence[Source],
    odds: Odds,
    max_leaves: int,
    exact: int,
    is_unused: Callable[[Sequence[int]], bool] = lambda places: False,
) -> Grafted:
    """Earlier sources come first, and the first `exact` whatever the limit.

    `is_unused` says, from where the sources stand, that the rest of them do not matter there.
    """
    count = len(sources[0].trees.roots)
    roots: list[int] = [0] * count
    branches: list[tuple[Question, list[int]]] = []
    # A leaf: the source to split it, its rarity, a tie-break, and what `put` takes.
    heap: list[tuple[int, float, int, list[int], Known, list[int], int]] = []
    order = itertools.count()

    def put(share: float, places: list[int], known: Known, slots: list[int], slot: int) -> None:
        places = [source.settle(at, known) for source, at in zip(sources, places, strict=True)]
        turn = next((i for i, at in enumerate(places) if at >= 0), len(sources))
        turn = len(sources) if is_unused(places) else turn
        heapq.heappush(heap, (turn, -share, next(order), places, known, slots, slot))

    for state in range(count):
        put(1 / count, [source.trees.roots[state] for source in sources], {}, roots, state)
    while heap[0][0] < (len(sources) if len(heap) < max_leaves else exact):
        turn, rarity, _, places, known, slots, slot = heapq.heappop(heap)
        field, mask, *children = sources[turn].nodes[places[turn]]
        slots[slot] = len(branches)
        branches.append((sources[turn].trees.nodes[places[turn]][0], [0, 0]))
        possible = known.get(field, _ANY)
        share = odds.share(field, mask, possible)
        for side, (part, values) in enumerate(((1 - share, ~mask), (share, mask))):
            moved = [*places[:turn], children[side], *places[turn + 1 :]]
            put(-rarity * part, moved, known | {field: possible & values}, branches[-1][1], side)

    rows: list[list[Floats]] = [[] for _ in sources]
    averaged = [0.0] * len(sources)
    for leaf, (turn, rarity, _, places, known, slots, slot) in enumerate(heap):
        slots[slot] = ~leaf
        for i, (source, at) in enumerate(zip(sources, places, strict=True)):
            matters = at >= 0 and turn < len(sources)
            rows[i].append(source.expect(at, known) if matters else source.values[at])
            averaged[i] -= rarity * matters
    trees = Trees(roots, [(question, no, yes) for question, (no, yes) in branches])
    return Grafted(trees, [np.array(part) for part in rows], averaged)
