"""Formant tracks over a spectrogram."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import soxr
from matplotlib.figure import Figure

from paluku_trainer.arrays import Floats
from paluku_trainer.formants.candidates import ANALYSIS_RATE
from paluku_trainer.formants.model import FORMANT_COUNT
from paluku_trainer.formants.tracker import FRAME_RATE, Formants
from paluku_trainer.report.plots import RANGE_DB, spectrogram_db

_COLOURS = ("#ff7f0e", "#1fa8f0", "#e83e9c")  # bright enough to show on black
_INCHES_PER_SECOND = 4
_WIDTH_INCHES = (10, 60)


def formant_figure(
    audio: Floats, sample_rate: int, formants: Formants, phones: Sequence[str] = ()
) -> Figure:
    """Lines are smoothed and dots are raw. `phones` names each frame's phone."""
    seconds = len(audio) / sample_rate
    width = float(np.clip(_INCHES_PER_SECOND * seconds, *_WIDTH_INCHES))
    figure = Figure(figsize=(width, 5), dpi=100, layout="constrained")
    axes = figure.subplots()
    rate = 2 * ANALYSIS_RATE  # so that the resampler's slope is out of sight
    level = spectrogram_db(soxr.resample(audio / np.abs(audio).max(), sample_rate, rate), rate)
    level -= np.quantile(level, 0.999)
    extent = (0, seconds, 0, rate / 2)
    axes.imshow(level, "Greys", aspect="auto", origin="lower", extent=extent).set_clim(-RANGE_DB, 0)

    times = np.arange(len(formants.raw)) / FRAME_RATE
    for index in reversed(range(FORMANT_COUNT)):
        colour = _COLOURS[index]
        axes.plot(times, formants.raw[:, index], ".", color=colour, markersize=2, alpha=0.6)
        axes.plot(times, formants.smoothed[:, index], color=colour, label=f"F{index + 1}")
    axes.set(xlabel="Time (s)", ylabel="Frequency (Hz)")
    axes.set(xlim=(0, seconds), ylim=(0, ANALYSIS_RATE / 2))
    figure.legend(loc="outside right upper", frameon=False)

    if phones:
        names, lengths = zip(
            *((name, len(list(run))) for name, run in groupby(phones)), strict=True
        )
        edges = (np.cumsum([0, *lengths]) - 0.5) / FRAME_RATE
        top = axes.secondary_xaxis("top")
        top.set_xticks((edges[:-1] + edges[1:]) / 2, names, fontsize=8)
        top.tick_params(length=0)
        axes.vlines(edges[1:-1], 0, ANALYSIS_RATE / 2, "0.5", linewidth=0.4)
    return figure
