"""Runs the runtime's core on the trainer's contexts, so that both see the same trajectories."""

from __future__ import annotations

import numpy as np

from paluku import core
from paluku.contexts import FIELDS, Phones
from paluku.plan import Plan
from paluku_trainer.arrays import Floats, Integers
from paluku_trainer.takes import Aligned

PLAIN = core.NO_VARIANCE_STEP | core.NO_POSTFILTER


def is_pause(rows: Integers) -> Integers:
    pauses: Integers = rows[:, FIELDS.index("p3")] == 0
    return pauses


def whole_frames(aligned: Aligned) -> Integers:
    """Expected state lengths, rounded so that every boundary stays in place."""
    ends = np.rint(np.cumsum(aligned.frames)).astype(int)
    lengths: Integers = np.diff(ends, prepend=0).reshape(aligned.frames.shape)
    return lengths


def speech_frames(aligned: Aligned) -> Integers:
    """For each frame, whether it is outside the pauses."""
    return np.repeat(~is_pause(aligned.rows), whole_frames(aligned).sum(axis=1))


def plan_contexts(model: core.Model, rows: Integers) -> Plan:
    return Plan(model, Phones.from_rows([row.tobytes() for row in rows]))


def generate(model: core.Model, aligned: Aligned, flags: int = PLAIN) -> Floats:
    """The voice's parameters for a take, frame for frame with its recording."""
    plan = plan_contexts(model, aligned.rows)
    for phone, lengths in zip(plan.phones.array, whole_frames(aligned).tolist(), strict=False):
        phone.frames[: len(lengths)] = lengths
    return np.array(plan.generate(flags)).reshape(-1, model.info.frame_size)


def vocode(model: core.Model, frames: Floats) -> Floats:
    """Audio at full scale 1 from any frames of the voice's layout."""
    frames = np.ascontiguousarray(frames, np.float32)
    pcm = np.zeros(len(frames) * model.info.frame_samples, np.int16)
    silent = Plan(model, Phones(0))
    core.library.paluku_stream_vocode(
        silent.start(), frames.ctypes.data, len(frames), pcm.ctypes.data
    )
    return pcm / 32768
