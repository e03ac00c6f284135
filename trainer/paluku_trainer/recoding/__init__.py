"""The excitations and the filter that are analysed on top of a finished alignment.

Each writes new rows for every take, in the frame layout of the core's vocoder, and gives the
tables that the voice needs to turn them back into sound.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from paluku_trainer.arrays import Floats
from paluku_trainer.executor import Executor
from paluku_trainer.recoding import formant, two_band, waveform
from paluku_trainer.takes import Aligned, Observer
from paluku_trainer.workspace import Workspace, digest, save_array


@dataclass(frozen=True)
class Coded:
    aligned: Sequence[Aligned]
    observer: Observer
    parts: tuple[str, ...]  # the streams that are new
    tables: dict[str, Any]  # fields of the VoiceFile


def recode(
    excitation: str,
    aligned: Sequence[Aligned],
    observer: Observer,
    workspace: Workspace,
    executor: Executor,
) -> Coded:
    coder: formant.Coder | two_band.Coder | waveform.Coder
    if excitation == "two-band":
        coder = two_band.Coder(observer.layout)
    elif excitation == "waveform":
        coder = waveform.learn(aligned, observer.layout)
    else:
        coder = formant.learn(excitation, aligned, observer.layout, executor)
    # The name stands for the whole corpus and its alignment, on which the coder depends.
    name = digest(excitation, [(item.take.identity(), item.frames.tobytes()) for item in aligned])
    shared = coder.encode, workspace.folder / "features", name
    paths = executor.map(_write_rows, aligned, shared=shared, description="Recoding")
    moved = [
        replace(item, take=replace(item.take, features_path=path))
        for item, path in zip(aligned, paths, strict=True)
    ]
    observer = replace(observer, excites_unvoiced=excitation != "two-band")
    if not isinstance(coder, formant.Coder):
        return Coded(moved, observer, ("excitation",), coder.tables())
    layout = replace(observer.layout, order=formant.SIZE - 1)
    parts = "spectrum", "excitation"
    return Coded(moved, replace(observer, layout=layout), parts, coder.tables())


def _write_rows(shared: tuple[Callable[[Aligned], Floats], Path, str], item: Aligned) -> str:
    encode, folder, name = shared
    path = folder / f"{digest(name, item.take.recording.source, item.take.features_path)}.npy"
    save_array(path, encode(item).astype(np.float32))
    return str(path)
