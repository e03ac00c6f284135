"""Walks all of a voice's trees at once, and reads what their leaves hold."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add

import numpy as np

from paluku.voice_file import AtMost, Gaussians, InSet, Layer, Question, Trees, VoiceFile
from paluku_export.onnx.graph import BOOL, FLOAT, INT, Graph, Tensor


class Forest:
    """`leaves` is phones x trees; `columns` says which trees belong to each layer."""

    def __init__(self, voice: VoiceFile, contexts: Tensor) -> None:
        self._graph = contexts.graph
        named = [
            (f"{name}.{kind}.{index}", layer)
            for name, part in voice.parts()
            for kind in ("means", "log_variances")
            for index, layer in enumerate(getattr(part, kind))
        ] + [(f"voicing.{index}", layer) for index, layer in enumerate(voice.voicing)]
        self.columns: dict[str, list[int]] = {}
        self._spans: dict[int, slice] = {}
        groups, first = [], 0
        for name, layer in named:
            if layer.trees:
                end = first + len(layer.trees.roots)
                self.columns[name] = list(range(first, end))
                self._spans[id(layer)], first = slice(first, end), end
                groups.append(layer.trees)
        self.leaves = _walk(contexts, groups)

    def read(self, layers: Sequence[Layer], part: Gaussians, width: int) -> Tensor:
        """The sum of the layers: a row of `width` for each phone and each of the part's trees."""
        return reduce(add, (self._read_layer(layer, part, width) for layer in layers))

    def _read_layer(self, layer: Layer, part: Gaussians, width: int) -> Tensor:
        graph = self._graph
        rows = self.leaves[:, self._spans[id(layer if layer.trees else part.means[0])]].reshape(-1)
        if layer.rows is not None:
            rows = graph.tensor(np.array(layer.rows, np.int32))[rows]
        table = np.array(layer.values)
        offsets = table.min(axis=0)
        steps = np.where(np.ptp(table, axis=0) > 0, np.ptp(table, axis=0) / 255, 1)
        codes = np.round((table - offsets) / steps)
        values: Tensor
        # Narrow tables decide durations and voicing, where the last bit can tip a rounding.
        if width > 16 and np.allclose(offsets + steps * codes, table, rtol=0, atol=1e-9):
            values = graph.tensor(codes.astype(np.uint8))[rows].to(FLOAT) * steps + offsets
        else:
            values = graph.tensor(table)[rows]
        if layer.basis is not None:
            values = values @ np.array(layer.basis)
        missing = width - np.shape(table if layer.basis is None else layer.basis)[1]
        return values.pad(0, missing, axis=1) if missing else values


def _answers(question: Question) -> bytes:
    if isinstance(question, AtMost):
        return bytes(value <= question.bound for value in range(256))
    assert isinstance(question, InSet)
    return bytes(value in question.values for value in range(256))


def _walk(contexts: Tensor, groups: Sequence[Trees]) -> Tensor:
    """Every walk takes as many steps as the longest: a leaf, ~index, stays as it is."""
    questions: dict[Question, int] = {}
    asked: list[int] = []
    children, roots, depths = [], [], []
    for trees in groups:
        first = len(asked)
        roots += [root + first * (root >= 0) for root in trees.roots]
        depths += [1] * len(trees.nodes)
        for node, (question, *pair) in enumerate(trees.nodes, first):
            asked.append(questions.setdefault(question, len(questions)))
            children += [child + first * (child >= 0) for child in pair]
            for child in (child + first for child in pair if child >= 0):
                depths[child] = max(depths[child], depths[node] + 1)
    start = contexts.graph.tensor([roots]) + contexts[:, :1].to(INT) * 0
    if not asked:
        return -1 - start
    sets: dict[bytes, int] = {}
    offsets = [256 * sets.setdefault(_answers(question), len(sets)) for question in questions]
    fields = [question.field for question in questions if isinstance(question, AtMost | InSet)]

    body = contexts.graph.nested("step down")
    body.input(INT, [])
    going, at = body.input(BOOL, []), body.input(INT, [None, None])
    is_leaf = at < 0
    nodes = is_leaf.op("Where", 0, at)
    index = _look_up(body, asked, nodes)
    value = body.outer(contexts).op("GatherElements", _look_up(body, fields, index), axis=1)
    answers = body.tensor(np.frombuffer(b"".join(sets), np.uint8))
    answer = answers[_look_up(body, offsets, index) + value.to(INT)].to(INT)
    body.output(going, BOOL, [])
    body.output(is_leaf.op("Where", at, _look_up(body, children, nodes * 2 + answer)), INT)
    return -1 - contexts.graph.op("Loop", max(depths), True, start, body=body.proto())


def _look_up(graph: Graph, table: Sequence[int], index: Tensor) -> Tensor:
    return graph.tensor(np.array(table, np.int32))[index].to(INT)
