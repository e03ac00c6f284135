"""Recordings as the trainer sees them: analysed, on disk, and mapped to one speaker."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import numpy as np

from paluku import languages
from paluku.voice_file import WINDOW_TAPS
from paluku_trainer import analysis
from paluku_trainer.analysis import Layout
from paluku_trainer.arrays import Floats, Integers
from paluku_trainer.corpus import CheckedRecording, load_audio
from paluku_trainer.executor import Executor
from paluku_trainer.recipe import USUAL_DELTAS, windows_of
from paluku_trainer.workspace import Workspace, digest, log, save_array

Item = TypeVar("Item")

Windows = list[list[float]]

WINDOWS = windows_of(USUAL_DELTAS)
STREAMS = ("spectrum", "pitch", "excitation")
_BATCH_TAKES = 25  # fixed, so that sums do not depend on the number of workers
_PITCH_SURVEY_TAKES = 40


@dataclass(frozen=True)
class Take:
    recording: CheckedRecording
    speaker: int  # the index of its corpus
    choices: tuple[tuple[str, ...], ...]  # each word's possible pronunciations
    features_path: str

    def identity(self) -> tuple[object, ...]:
        words = [(word.word_class, word.accent, word.boundary) for word in self.recording.words]
        return Path(self.features_path).name, self.speaker, self.choices, words


@dataclass(frozen=True)
class Aligned:
    take: Take
    rows: Integers  # phones x context fields
    frames: Floats  # phones x states


@dataclass(frozen=True)
class SpeakerMap:
    """Takes one speaker's parameters to the voice's: row @ matrix.T + bias, for each stream."""

    matrices: tuple[Floats, ...]
    biases: tuple[Floats, ...]


@dataclass(frozen=True)
class Observations:
    """One stream of a take. A window counts at a frame only if all its taps fall on values."""

    values: Floats  # frames x (windows * size)
    counts: Floats  # frames x windows, 1 or 0


@dataclass(frozen=True)
class Observer:
    """Reads takes from disk."""

    layout: Layout
    maps: tuple[SpeakerMap | None, ...] = (None,)
    windows: dict[str, Windows] = field(default_factory=lambda: dict.fromkeys(STREAMS, WINDOWS))
    excites_unvoiced: bool = False  # whether the excitation has values in unvoiced frames

    @property
    def window_counts(self) -> dict[str, int]:
        return {"duration": 1} | {name: len(windows) for name, windows in self.windows.items()}

    def statics(self, take: Take) -> tuple[list[Floats], Floats]:
        """Each stream's parameters, and whether each frame is voiced."""
        streams = list(self.layout.split(np.load(take.features_path).astype(np.float64)))
        voiced = streams[1][:, 0] > 0
        if to_voice := self.maps[take.speaker]:
            streams = [
                s @ m.T + b
                for s, m, b in zip(streams, to_voice.matrices, to_voice.biases, strict=True)
            ]
        return streams, voiced

    def observe(self, take: Take) -> dict[str, Observations]:
        streams, voiced = self.statics(take)
        present = (np.ones_like(voiced), voiced, voiced | self.excites_unvoiced)
        return {
            name: add_dynamics(s, p, self.windows[name])
            for name, s, p in zip(STREAMS, streams, present, strict=True)
        }


def add_dynamics(statics: Floats, present: Floats, windows: Windows = WINDOWS) -> Observations:
    reach, count = WINDOW_TAPS // 2, len(statics)
    padded, padded_present = np.pad(statics, ((reach, reach), (0, 0))), np.pad(present, reach)
    values, counts = [], []
    for window in windows:
        taps = np.flatnonzero(window)
        span = range(min(taps[0], reach), max(taps[-1], reach) + 1)
        whole = np.all([padded_present[k : k + count] for k in span], axis=0)
        values.append(sum(window[k] * padded[k : k + count] for k in taps) * whole[:, None])
        counts.append(whole)
    return Observations(np.hstack(values), np.column_stack(counts).astype(np.float64))


def batches(items: Sequence[Item]) -> list[Sequence[Item]]:
    return [items[i : i + _BATCH_TAKES] for i in range(0, len(items), _BATCH_TAKES)]


def spread(items: Sequence[Item], most: int) -> Sequence[Item]:
    """At most `most` of the items, evenly spaced."""
    return items[:: -(-len(items) // most) or 1]


def prepare_takes(
    recordings: Sequence[CheckedRecording],
    language_code: str,
    speaker: int,
    layout: Layout,
    workspace: Workspace,
    executor: Executor,
) -> list[Take]:
    """Analyses one speaker's recordings, unless the workspace has them."""
    paths = [str(recording.audio_path) for recording in recordings]
    surveyed = spread(paths, _PITCH_SURVEY_TAKES)

    def survey() -> tuple[float, float]:
        tracks = executor.map(_track_widely, surveyed, shared=layout, description="Pitch range")
        return analysis.pitch_range_hz(np.concatenate(list(tracks)))

    range_hz = workspace.stage(
        "pitch range", digest(layout.sample_rate, *map(_file_digest, surveyed)), survey
    )
    log.info("pitch range: %d to %d Hz", *range_hz)
    shared = layout, range_hz, workspace.folder / "features"
    features = executor.map(_analyse_file, paths, shared=shared, description="Analysis")
    language = languages.load(language_code)
    return [
        Take(
            recording,
            speaker,
            tuple(tuple(language.alternatives(w)) for w in recording.words),
            path,
        )
        for recording, path in zip(recordings, features, strict=True)
    ]


def _file_digest(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _track_widely(layout: Layout, path: str) -> Floats:
    audio = load_audio(Path(path), layout.sample_rate)
    return analysis.track_pitch(audio, layout, analysis.WIDEST_PITCH_RANGE_HZ)


def _analyse_file(shared: tuple[Layout, tuple[float, float], Path], path: str) -> str:
    layout, range_hz, folder = shared
    target = folder / f"{digest(_file_digest(path), layout, range_hz)}.npy"
    try:
        np.load(target, mmap_mode="r")
    except (OSError, ValueError, EOFError):  # absent, or cut short by a power failure
        audio = load_audio(Path(path), layout.sample_rate)
        save_array(target, analysis.analyse(audio, layout, range_hz))
    return str(target)
