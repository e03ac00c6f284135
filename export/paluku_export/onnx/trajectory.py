"""Parameter generation for all streams at once, with the look-ahead of the core's trajectory.c.

Each frame that enters adds its windows to the system (W' P W) c = W' P m, and so completes one
row, which is eliminated. A row then reads c[t] = right - sum over k of factor[k] c[t + k].
"""

from __future__ import annotations

from functools import reduce
from operator import add
from typing import Any

import numpy as np

from paluku.voice_file import WINDOW_TAPS
from paluku_export.onnx.graph import FLOAT, Tensor
from paluku_export.onnx.layout import Layout, envelope_power

BLOCK_FRAMES = 8
_REACH = WINDOW_TAPS // 2
_LEAST_PIVOT = 1e-20  # makes a row without any window, such as unvoiced pitch, solve to 0


class Solver:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        taps = np.zeros((layout.window_count, WINDOW_TAPS, layout.size))
        column = 0
        for stream in layout.streams:
            windows = np.array(stream.windows)
            taps[: len(windows), :, column : column + stream.size] = windows[:, :, None]
            column += stream.size
        offsets = np.where(taps != 0, np.arange(WINDOW_TAPS)[:, None] - _REACH, 0)
        self._back, self._ahead = -offsets.min(axis=1), offsets.max(axis=1)  # windows x columns
        self.delay = int(self._back.max())  # frames from a row's own to the one that completes it
        span = self.delay + 1 + max(int(self._ahead.max()), 1)
        self._taps = taps[:, _REACH - self.delay :][:, :span]
        # The open part of the system is packed: its upper triangle, then its right-hand side.
        self._entries = [(i, j) for i in range(span) for j in range(i, span)]
        self._entries += [(i, span) for i in range(span)]
        self.span = span  # also the height of an eliminated row: span - 1 factors, and the right
        self.open_rows = len(self._entries) + 1  # and a row of zeros
        self._lookaheads = self._by_column([[s.lookahead_frames] * s.size for s in layout.streams])
        self.lookahead = int(self._lookaheads.max())
        self.centres = self._by_column([stream.centres for stream in layout.streams])

    @staticmethod
    def _by_column(values: list[Any]) -> Any:
        return np.concatenate([np.asarray(part) for part in values])

    def eliminate(
        self,
        open_part: Tensor,
        means: Tensor,
        precisions: Tensor,
        room: list[Tensor],
        flush: Tensor,
    ) -> list[Tensor]:
        """Enters the frames, then `flush` empty ones. Returns the open part and the new rows.

        `means` (less the centres) and `precisions` are frames x windows x columns; `room` counts
        the frames before and after each, frames x 1 x columns, that a window may reach.
        """
        graph, span, entries = means.graph, self.span, self._entries
        fits = (room[0] > self._back - 0.5) & (room[1] > self._ahead - 0.5)
        precisions = precisions * fits.to(FLOAT)
        weighted = precisions * means
        matrix, right = [], []
        for w, taps in enumerate(self._taps):
            products = np.array([taps[i] * taps[j] for i, j in entries[:-span]])
            matrix.append(precisions[:, w : w + 1] * products)
            right.append(weighted[:, w : w + 1] * taps)
        additions = graph.join(reduce(add, matrix), reduce(add, right), axis=1).pad(0, flush)
        additions += np.array([[_LEAST_PIVOT * (entry == (0, 0))] for entry in entries])

        # Entry (i, j) of the next open part is (i + 1, j + 1) of this one, less row 0's share:
        # a[i, j] - a[0, i] * a[0, j] / a[0, 0]. One Gather fetches all four, for every entry.
        at, zero = entries.index, len(entries)
        operands = [(zero, zero, zero, 0)] * self.open_rows
        for i, j in entries:
            if i > 0:
                moved = i - 1, j - (j < span)
                operands[at(moved)] = at((i, j)), at((0, i)), at((0, j)), 0
        body = graph.nested("eliminate a row")
        shape = [self.open_rows, self._layout.size]
        system = body.input(FLOAT, shape) + body.input(FLOAT, shape)
        fetched = system[np.transpose(operands).flatten()]
        own, column, top, pivot = body.ops("Split", 4, fetched, num_outputs=4)
        ratios = top / pivot
        body.output(own - column * ratios, FLOAT, shape)
        body.output(ratios, FLOAT, shape)
        open_part, ratios = graph.ops(
            "Scan", 2, open_part, additions.pad(0, 1, axis=1), body=body.proto(), num_scan_inputs=1
        )
        return [open_part, ratios[:, [at((0, j)) for j in (*range(span - 1), span)]]]

    def substitute(self, rows: Tensor, statics: Tensor, blocks: Tensor) -> Tensor:
        """Solves `blocks` blocks side by side, each from a guess beyond its look-ahead.

        `rows` and `statics` (the means, less the centres) go by entering frame. Both may end early.
        """
        graph, span, size = rows.graph, self.span, self._layout.size
        steps = BLOCK_FRAMES + self.lookahead + span - 1
        rows, statics = (t.pad(0, steps + self.delay) for t in (rows, statics))
        firsts = graph.range(blocks) * BLOCK_FRAMES
        horizons = BLOCK_FRAMES + self._lookaheads
        newest = horizons - 1 + self._by_column(self._reaches())
        guesses = statics.op("GatherElements", firsts[:, None] + newest, axis=0)
        order = np.arange(steps)[::-1, None]
        index = firsts + (order + self.delay)  # steps x blocks
        within = (order < horizons).astype(float)[:, None]
        inputs = [rows[:, k][index] * within for k in range(span)]
        inputs[-1] += guesses * (1 - within)

        body = graph.nested("substitute back")
        later = [body.input(FLOAT, [None, size]) for _ in range(span - 1)]
        *factors, solution = (body.input(FLOAT, [None, size]) for _ in range(span))
        for factor, value in zip(factors, later, strict=True):
            solution -= factor * value
        for value in (solution, *later[:-1], solution):
            body.output(value, FLOAT, [None, size])
        start = [guesses] * (span - 1)
        *_, solved = graph.ops(
            "Scan", span, *start, *inputs, body=body.proto(), num_scan_inputs=span
        )
        block = solved[steps - 1 - np.arange(BLOCK_FRAMES)]
        return block.op("Transpose", perm=[1, 0, 2]).reshape(-1, size)

    def _reaches(self) -> list[list[int]]:
        ends = np.cumsum([stream.size for stream in self._layout.streams])
        return [[int(part.max())] * part.shape[1] for part in np.split(self._back, ends[:-1], 1)]

    def finish(self, solution: Tensor, voiced: Tensor) -> Tensor:
        """The variance step and the postfilter; unvoiced log F0 becomes 0."""
        layout, voice = self._layout, self._layout.voice
        graph, columns = solution.graph, np.arange(layout.size)
        scales = graph.tensor(self._by_column([stream.scales for stream in layout.streams]))
        is_pitch = graph.tensor((columns == layout.pitch_column).astype(float))
        frames = (solution * scales + graph.tensor(self.centres)) * (
            1.0 - (1.0 - voiced) * is_pitch
        )
        if voice.postfilter <= 0:
            return frames
        is_sharpened = (columns >= 2) & (columns < layout.pitch_column)
        sharp = frames * graph.tensor(1.0 + voice.postfilter * is_sharpened)
        before, after = (
            envelope_power(f[:, : layout.pitch_column], voice) for f in (frames, sharp)
        )
        return sharp + (before / after).op("Log")[:, None] * graph.tensor(0.5 * (columns == 0))
