"""Spectrogram, pitch and likelihood figures.

No transcript is drawn: Matplotlib's font has no Indic letters, and it would read `$` as TeX.
"""

from __future__ import annotations

import io
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from paluku_trainer.report.contents import FRAME_SECONDS, Example

NATURAL_COLOUR, SYNTHETIC_COLOUR = "#0072b2", "#c24e00"  # told apart in colour blindness too
RANGE_DB = 60
MAX_FREQUENCY_HZ = 12_000
_WINDOW_SECONDS = 0.008  # wide band: formants show, and harmonics do not
_MAX_COLUMNS = 2_000


def comparison_figure(example: Example) -> Figure:
    """Natural and synthetic spectrograms on one scale, above their pitch contours."""
    figure = Figure(figsize=(10, 6), dpi=100, layout="constrained")
    *spectrum_axes, pitch = figure.subplots(3, 1, sharex=True, height_ratios=(5, 5, 4))
    rate = example.sample_rate
    signals = {"Natural": example.natural, "Synthetic": example.synthetic}
    levels = [spectrogram_db(samples, rate) for samples in signals.values()]
    top = max(RANGE_DB - 120, *(float(np.quantile(level, 0.999)) for level in levels))
    for axes, (title, samples), level in zip(spectrum_axes, signals.items(), levels, strict=True):
        extent = (0, max(1, len(samples)) / rate, 0, rate / 2000)
        image = axes.imshow(level - top, "Greys", aspect="auto", origin="lower", extent=extent)
        image.set_clim(-RANGE_DB, 0)
        axes.set(ylabel="Frequency (kHz)", ylim=(0, min(rate / 2, MAX_FREQUENCY_HZ) / 1000))
        axes.set_title(title, loc="left")
    figure.colorbar(image, ax=spectrum_axes, label="Level (dB)", pad=0.01, aspect=30)

    for label, f0, colour, line in (
        ("Natural", example.natural_f0, NATURAL_COLOUR, "-"),
        ("Synthetic", example.synthetic_f0, SYNTHETIC_COLOUR, "--"),
    ):
        times = np.arange(len(f0)) * FRAME_SECONDS
        pitch.plot(times, np.where(f0 > 0, f0, np.nan), line, color=colour, label=label)
    seconds = max(1, *map(len, signals.values())) / rate
    pitch.set(xlabel="Time (s)", ylabel="F0 (Hz)", xlim=(0, seconds))
    pitch.set_title("Pitch", loc="left")
    pitch.grid(alpha=0.3)
    pitch.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderpad=0)
    return figure


def spectrogram_db(samples: NDArray[np.float64], sample_rate: int) -> NDArray[np.float64]:
    """(frequency, time), from 0 to half the sample rate, pre-emphasised to show high formants."""
    width = round(_WINDOW_SECONDS * sample_rate)
    hop = max(width // 4, len(samples) // _MAX_COLUMNS)
    padded = np.pad(np.nan_to_num(samples), (width // 2 + 1, width - width // 2))
    emphasised = padded[1:] - 0.97 * padded[:-1]
    frames = np.lib.stride_tricks.sliding_window_view(emphasised, width)[::hop]
    spectra = np.fft.rfft(frames * np.hanning(width), 4 * width) / width
    return np.asarray(10 * np.log10(np.abs(spectra.T) ** 2 + 1e-14))


def likelihood_figure(passes: Sequence[tuple[str, float]]) -> Figure:
    """One line for each stage; every other stage is shaded."""
    figure = Figure(figsize=(10, 3), dpi=100, layout="constrained")
    axes = figure.subplots()
    first = 1
    for index, (stage, group) in enumerate(groupby(passes, key=lambda entry: entry[0])):
        values = [value for _, value in group]
        end = first + len(values)
        axes.plot(range(first, end), values, "o-", label=stage.replace("$", r"\$"))
        if index % 2:
            axes.axvspan(first - 0.5, end - 0.5, color="0.94", zorder=0)
        first = end
    axes.set(xlabel="Pass", ylabel="Log-likelihood per frame", xlim=(0.5, first - 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(axis="y", alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def png_bytes(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()
