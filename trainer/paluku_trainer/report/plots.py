"""Spectrogram, pitch and likelihood figures.

No transcript is drawn: Matplotlib's font has no Indic letters, and it would read `$` as TeX.
"""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from paluku_trainer.report.contents import FRAME_SECONDS, Example

NATURAL_COLOUR, SYNTHETIC_COLOUR = "#0072b2", "#c24e00"  # told apart in colour blindness too
RANGE_DB = 60
MAX_FREQUENCY_HZ = 12_000
_WINDOW_SECONDS = 0.008  # wide band: formants show, and harmonics do not
_MAX_COLUMNS = 2_000
_SEMITONES_PER_LOG = 12 / np.log(2)


@dataclass(frozen=True)
class PitchLayers:
    """Synthetic log F0 as a level plus a contour for each layer, with NaN where unvoiced."""

    level: float
    contours: Mapping[str, NDArray[np.float64]]


def comparison_figure(example: Example, layers: PitchLayers | None = None) -> Figure:
    """Natural and synthetic spectrograms on one scale, above their pitch contours."""
    count = len(layers.contours) if layers else 0
    figure = Figure(figsize=(10, 6 + 0.8 * count), dpi=100, layout="constrained")
    panels = figure.subplots(3 + count, 1, sharex=True, height_ratios=(5, 5, 4, *[2] * count))
    *spectrum_axes, pitch = panels[:3]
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
    pitch.set(ylabel="F0 (Hz)", xlim=(0, seconds))
    pitch.set_title("Pitch", loc="left")
    pitch.grid(alpha=0.3)
    pitch.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderpad=0)
    if layers:
        _draw_layers(panels[3:], layers)
    panels[-1].set_xlabel("Time (s)")
    return figure


def _draw_layers(panels: Sequence[Axes], layers: PitchLayers) -> None:
    """One below another, on one scale."""
    semitones = _SEMITONES_PER_LOG * np.array(list(layers.contours.values()))
    reach = 1.1 * np.abs(np.nan_to_num(semitones)).max(initial=1)
    for axes, name, contour in zip(panels, layers.contours, semitones, strict=True):
        axes.plot(np.arange(len(contour)) * FRAME_SECONDS, contour, color=SYNTHETIC_COLOUR)
        axes.set_ylim(-reach, reach)
        axes.set_ylabel(name.capitalize(), parse_math=False)
        axes.grid(alpha=0.3)
    title = f"Layers of the synthetic pitch, in semitones from {np.exp(layers.level):.0f} Hz"
    panels[0].set_title(title, loc="left")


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
