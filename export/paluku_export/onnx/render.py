"""The second graph: from a window of states, and its memory, to parameters and audio.

The memory is one vector: the solver's and the vocoder's state, then a queue of the frames that
wait for their look-ahead. An empty one starts an utterance.
"""

from __future__ import annotations

import math

import numpy as np

from paluku_export.onnx.graph import FLOAT, INT, Graph, Tensor, repeat_index
from paluku_export.onnx.layout import STATE_COLUMNS, Layout
from paluku_export.onnx.trajectory import BLOCK_FRAMES, Solver
from paluku_export.onnx.vocoder import Vocoder

_LOG_SEMITONE = math.log(2) / 12
_CONTROLS = ("hops", "voiced", "semitones", "pitch_range", "volume")  # of a waiting frame


def render(layout: Layout, window: Tensor, memory: Tensor) -> list[Tensor]:
    """Parameters, audio and the next memory."""
    graph, size = window.graph, layout.size
    solver, vocoder = Solver(layout), Vocoder(layout)
    vocoder_size = sum(vocoder.memory_sizes.values())
    fixed_size = vocoder_size + solver.open_rows * size
    memory = memory.pad(0, (memory.length() < 1).to(INT) * fixed_size)
    open_part = memory[vocoder_size:fixed_size].reshape(solver.open_rows, size)
    ends = window[-1][STATE_COLUMNS.index("last")] > 0.5
    open_part, entered = _enter(layout, solver, window, open_part, ends.to(INT) * solver.delay)
    queue = graph.join(memory[fixed_size:], entered.reshape(-1))
    queue = queue.reshape(-1, len(_CONTROLS) + (1 + solver.span) * size)

    complete = queue.length() - solver.delay
    ready = ends.op("Where", complete, (complete - solver.lookahead) / BLOCK_FRAMES * BLOCK_FRAMES)
    deliver, wait = graph.nested("deliver"), graph.nested("wait")
    outer = (deliver.outer(tensor) for tensor in (queue, ready, memory))
    _set_outputs(deliver, *_deliver(layout, solver, vocoder, *outer))
    _set_outputs(wait, np.zeros((0, size)), np.zeros(0), wait.outer(memory)[:vocoder_size])
    parameters, audio, vocoder_memory = graph.choose(ready > 0, deliver, wait)
    waiting = queue[(ready > 0).op("Where", ready, 0) :]
    memory = graph.join(vocoder_memory, open_part.reshape(-1), waiting.reshape(-1))
    return [parameters, audio, memory[: ends.op("Where", 0, memory.length())]]


def _set_outputs(graph: Graph, *values: object) -> None:
    for value in values:
        graph.output(value, FLOAT)


def _enter(
    layout: Layout, solver: Solver, window: Tensor, open_part: Tensor, flush: Tensor
) -> tuple[Tensor, Tensor]:
    """The solver's open part, and for each new frame its controls, static means and row."""
    graph, size = window.graph, layout.size
    counts = window[:, STATE_COLUMNS.index("frames")].to(INT)
    state = repeat_index(counts)
    rows = window[state]
    own = {name: rows[:, i : i + 1] for i, name in enumerate(STATE_COLUMNS)}
    passed = (graph.range(state.length()) - counts.sum_before()[state]).to(FLOAT)[:, None]
    left = own["frames"] - passed - 1.0

    gaussians = rows[:, len(STATE_COLUMNS) :].reshape(-1, 2, layout.window_count, size)
    means = gaussians[:, 0] - np.eye(layout.window_count, 1) * solver.centres
    is_pitch = np.arange(size) == layout.pitch_column
    unvoiced = own["voiced"] < 0.5  # no window of the pitch fits there, not even the static one
    room = [
        graph.op("Where", is_pitch, unvoiced.op("Where", -1.0, in_run + inside), in_all + inside)
        for in_run, in_all, inside in (
            (own["voiced_before"], own["frames_before"], passed),
            (own["voiced_after"], own["frames_after"], left),
        )
    ]
    open_part, eliminated = solver.eliminate(
        open_part, means, gaussians[:, 1], [part[:, None] for part in room], flush
    )

    start, end = ((own["hops"] * (passed + k) / own["frames"]).op("Floor") for k in (0.0, 1.0))
    rise = (own["semitones_to"] - own["semitones_from"]) * (passed + 1.0) / own["frames"]
    onset = ((own["frames_before"] + passed + 1.0) / own["onset_frames"]).op("Min", 1.0)
    sounds = (own["frames_after"] + left > 0.5).to(FLOAT)  # the last frame fades out
    controls = own | {
        "hops": end - start,
        "semitones": own["semitones_from"] + rise,
        "volume": own["volume"] * onset * sounds,
    }
    known = graph.join(*(controls[name] for name in _CONTROLS), means[:, 0], axis=1)
    return open_part, graph.join(known.pad(0, flush), eliminated.reshape(0, -1), axis=1)


def _deliver(
    layout: Layout, solver: Solver, vocoder: Vocoder, queue: Tensor, count: Tensor, memory: Tensor
) -> list[Tensor]:
    """Parameters and audio for the first `count` frames, and the vocoder's next memory."""
    graph, size, first = queue.graph, layout.size, len(_CONTROLS)
    controls = {name: queue[:count][:, i : i + 1] for i, name in enumerate(_CONTROLS)}
    rows = queue[:, first + size :].reshape(-1, solver.span, size)
    blocks = (count + (BLOCK_FRAMES - 1)) / BLOCK_FRAMES
    solution = solver.substitute(rows, queue[:, first : first + size], blocks)[:count]
    parameters = solver.finish(solution, controls["voiced"])

    column = layout.pitch_column
    excursion = parameters[:, column : column + 1] - float(layout.voice.pitch.centres[0])
    shift = controls["semitones"] * _LOG_SEMITONE + (controls["pitch_range"] - 1.0) * excursion
    by_hop = repeat_index(controls["hops"].reshape(-1).to(INT))

    sound, skip = graph.nested("sound"), graph.nested("skip")  # fast speech skips frames
    parts, start = {}, 0
    for name, length in vocoder.memory_sizes.items():
        parts[name], start = sound.outer(memory)[start : start + length], start + length
    frames, shifts, volumes = (
        sound.outer(tensor)[by_hop] for tensor in (parameters, shift, controls["volume"])
    )
    audio = vocoder.run(frames, shifts, volumes, parts)
    _set_outputs(sound, audio, sound.join(*parts.values()))
    _set_outputs(skip, np.zeros(0), skip.outer(memory)[:start])
    return [parameters, *graph.choose(by_hop.length() > 0, sound, skip)]
