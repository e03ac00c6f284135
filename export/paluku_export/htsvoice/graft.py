"""Grafts several layers' trees into one for each state, as hts_engine needs.

A leaf is split by the next question of one of the trees, leaving out the questions that its path
has already answered. The whole product can have millions of leaves, so the split that removes
the most expected error comes first. At the limit, a leaf takes the expected value of what it has
not been through.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from paluku.voice_file import LabelMatches, Layer, Question, Trees
from paluku_export.htsvoice.patterns import members

Floats = NDArray[np.float64]
# For each field that a path has asked about, a bit for each value that is still possible.
# A question about label text is a field of its own, with two values.
Known = dict[int, int]

VOICED_ABOVE = 0.5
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
    """A layer, with its leaves' values in full.

    `values` and `errors` hold the nodes, then the leaves backwards, so that ~leaf indexes them.
    """

    def __init__(self, layer: Layer, trees: Trees, width: int, odds: Odds) -> None:
        values = np.array(layer.values, float)
        if layer.basis is not None:
            values = values @ np.array(layer.basis)
        if layer.rows is not None:
            values = values[np.array(layer.rows)]
        values = np.pad(values, ((0, 0), (0, width - values.shape[1])))
        self.trees, self._odds = trees, odds
        self.nodes = [(*odds.test(question), no, yes) for question, no, yes in trees.nodes]
        self.values = np.vstack([np.zeros((len(self.nodes), width)), values[::-1]])
        self._upwards = [
            (node, odds.share(field, mask, _ANY), no, yes)
            for node, (field, mask, no, yes) in reversed(list(enumerate(self.nodes)))
        ]
        for node, share, no, yes in self._upwards:
            self.values[node] = share * self.values[yes] + (1 - share) * self.values[no]
        # The cost of stopping at a node with its expected value. Infinity forbids that.
        self.errors = [math.inf] * len(self.nodes) + [0.0] * len(values)

    def allow_averaging(self, weights: Floats | float) -> None:
        """The cost becomes the variance of the leaves below, summed over weighted columns."""
        for node, share, no, yes in self._upwards:
            gap = float(np.sum(weights * (self.values[yes] - self.values[no]) ** 2))
            below = share * self.errors[yes] + (1 - share) * self.errors[no]
            self.errors[node] = below + share * (1 - share) * gap

    def keep_only_side_of(self, threshold: float) -> None:
        """Averages freely wherever all the leaves below are on one side."""
        above = (self.values[:, 0] > threshold).tolist()
        for node, _, no, yes in self._upwards:
            if above[no] == above[yes] and not (self.errors[no] or self.errors[yes]):
                self.errors[node] = 0.0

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
        expected: Floats = np.array(weights) @ self.values[ends]
        return expected


@dataclass
class Grafted:
    trees: Trees
    values: list[Floats]  # for each source, a row for each leaf
    averaged: list[float]  # for each source, the share of contexts that get an expected value


def graft(sources: Sequence[Source], odds: Odds, max_leaves: int, gated: bool = False) -> Grafted:
    """A source that may not be averaged is followed to its end whatever the limit.

    If `gated`, the first source is the voiced weight, and unvoiced leaves are not split further.
    """
    count = len(sources[0].trees.roots)
    roots: list[int] = [0] * count
    branches: list[tuple[Question, list[int]]] = []
    # A leaf: minus its expected error, a tie-break, the source to split it, and what `put` takes.
    heap: list[tuple[float, int, int, float, list[int], Known, list[int], int]] = []
    order = itertools.count()

    def put(share: float, places: list[int], known: Known, slots: list[int], slot: int) -> None:
        places = [source.settle(at, known) for source, at in zip(sources, places, strict=True)]
        errors = [source.errors[at] for source, at in zip(sources, places, strict=True)]
        is_unused = gated and not errors[0] and sources[0].values[places[0], 0] <= VOICED_ABOVE
        error = 0.0 if is_unused else max(errors)
        turn = errors.index(error) if error else -1
        urgency = error * max(share, 1e-300)
        heapq.heappush(heap, (-urgency, next(order), turn, share, places, known, slots, slot))

    for state in range(count):
        put(1 / count, [source.trees.roots[state] for source in sources], {}, roots, state)
    while heap[0][0] == -math.inf or (heap[0][0] < 0 and len(heap) < max_leaves):
        _, _, turn, share, places, known, slots, slot = heapq.heappop(heap)
        field, mask, *children = sources[turn].nodes[places[turn]]
        slots[slot] = len(branches)
        branches.append((sources[turn].trees.nodes[places[turn]][0], [0, 0]))
        possible = known.get(field, _ANY)
        yes = odds.share(field, mask, possible)
        for side, (part, values) in enumerate(((1 - yes, ~mask), (yes, mask))):
            moved = [*places[:turn], children[side], *places[turn + 1 :]]
            put(share * part, moved, known | {field: possible & values}, branches[-1][1], side)

    rows: list[list[Floats]] = [[] for _ in sources]
    averaged = [0.0] * len(sources)
    for leaf, (_, _, turn, share, places, known, slots, slot) in enumerate(heap):
        slots[slot] = ~leaf
        for i, (source, at) in enumerate(zip(sources, places, strict=True)):
            matters = turn >= 0 and source.errors[at] > 0
            rows[i].append(source.expect(at, known) if matters else source.values[at])
            averaged[i] += share * matters
    trees = Trees(roots, [(question, no, yes) for question, (no, yes) in branches])
    return Grafted(trees, [np.array(part) for part in rows], averaged)
