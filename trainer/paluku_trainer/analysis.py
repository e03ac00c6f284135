"""From audio to a row of parameters every 5 ms: mel-cepstrum, log F0, band aperiodicity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyworld
from scipy import fft, ndimage

from paluku_trainer import mel_cepstral
from paluku_trainer.arrays import Floats

FRAME_SECONDS = 0.005
FULL_SCALE = 32768  # cepstra describe audio on the 16-bit scale
WIDEST_PITCH_RANGE_HZ = (50.0, 700.0)

_BAND_EDGES_HZ = (1000, 2000, 4000, 6000)
_BAND_FILTER_SECONDS = 0.002
_MOST_VOICED_APERIODICITY = 0.35
_LEAST_VOICED_FRAMES = 5
_LOG_NOISE_FACTOR = 0.5  # from 1 - correlation to the noise's share of the amplitude
# The all-pass constant that best fits the mel scale, by sample rate.
_ALPHAS = {8000: 0.31, 16000: 0.42, 22050: 0.45, 24000: 0.47, 32000: 0.50, 48000: 0.55}


@dataclass(frozen=True)
class Layout:
    """What a row holds. It is also the frame that the core's vocoder takes."""

    sample_rate: int
    order: int
    alpha: float
    analysis: str = "envelope"  # as in a recipe

    @classmethod
    def for_rate(cls, sample_rate: int, order: int = 0, analysis: str = "envelope") -> Layout:
        alpha = round(float(np.interp(sample_rate, list(_ALPHAS), list(_ALPHAS.values()))), 3)
        return cls(sample_rate, order or (37 if sample_rate <= 24000 else 45), alpha, analysis)

    @property
    def frame_samples(self) -> int:
        return round(FRAME_SECONDS * self.sample_rate)

    @property
    def band_edges_hz(self) -> list[int]:
        return [edge for edge in _BAND_EDGES_HZ if edge <= 0.4 * self.sample_rate]

    def split(self, rows: Floats) -> tuple[Floats, Floats, Floats]:
        """Views of the mel-cepstra, log F0 (0 if unvoiced) and log aperiodicities."""
        size = self.order + 1
        return rows[:, :size], rows[:, size : size + 1], rows[:, size + 1 :]


def track_pitch(audio: Floats, layout: Layout, range_hz: tuple[float, float]) -> Floats:
    """F0 in Hz for each frame, 0 where unvoiced."""
    period_ms = 1000 * layout.frame_samples / layout.sample_rate
    decimation = max(1, layout.sample_rate // 8000)
    f0_hz, times = pyworld.dio(
        audio,
        layout.sample_rate,
        *range_hz,
        frame_period=period_ms,
        speed=decimation,
        allowed_range=0.15,
    )
    refined: Floats = pyworld.stonemask(audio, f0_hz, times, layout.sample_rate)
    return refined


def pitch_range_hz(f0_hz: Floats) -> tuple[float, float]:
    """A speaker's range from a first, wide search; it shuts out most octave errors."""
    voiced = f0_hz[f0_hz > 0]
    if not len(voiced):
        return WIDEST_PITCH_RANGE_HZ
    low, high = np.percentile(voiced, [25, 75])
    return max(round(0.62 * low), 45), min(round(1.9 * high), 900)


def analyse(audio: Floats, layout: Layout, range_hz: tuple[float, float]) -> Floats:
    f0_hz = track_pitch(audio, layout, range_hz)
    aperiodicity = log_aperiodicity(audio, f0_hz, layout)
    # The tracker also finds a pitch in noise. Voice must repeat, for some frames, in a low band.
    repeats = ndimage.median_filter(aperiodicity[:, :2].min(axis=1), 5) < np.log(
        _MOST_VOICED_APERIODICITY
    )
    f0_hz *= ndimage.binary_opening(repeats & (f0_hz > 0), np.ones(_LEAST_VOICED_FRAMES))
    cepstra = _mel_cepstra(audio * FULL_SCALE, f0_hz, layout, min(range_hz[0], 71))
    log_f0 = np.log(f0_hz, out=np.zeros_like(f0_hz), where=f0_hz > 0)
    return np.column_stack([cepstra, log_f0, aperiodicity + _LOG_NOISE_FACTOR]).astype(np.float32)


def _mel_cepstra(audio: Floats, f0_hz: Floats, layout: Layout, floor_hz: float) -> Floats:
    rate = layout.sample_rate
    if layout.analysis == "envelope":
        times = np.arange(len(f0_hz)) * layout.frame_samples / rate
        power = pyworld.cheaptrick(audio, f0_hz, times, rate, f0_floor=floor_hz) + 1e-3
    else:
        power = mel_cepstral.periodograms(audio, rate, layout.frame_samples, len(f0_hz)) + 1e-3
    matrix = cepstrum_matrix(power.shape[1], layout.order, layout.alpha)
    cepstra: Floats = 0.5 * np.log(power) @ matrix
    if layout.analysis == "envelope":
        return cepstra
    return mel_cepstral.fit(power, cepstra, layout.alpha)


@lru_cache
def cepstrum_matrix(bins: int, order: int, alpha: float) -> Floats:
    """c[m] = (2 - [m = 0]) / pi * the integral of ln|H| cos(m theta) over the warped frequency."""
    omega = np.linspace(0, np.pi, bins)
    theta = omega + 2 * np.arctan2(alpha * np.sin(omega), 1 - alpha * np.cos(omega))
    weights = (1 - alpha**2) / (1 + alpha**2 - 2 * alpha * np.cos(omega)) / (bins - 1)
    weights[[0, -1]] /= 2
    matrix: Floats = 2 * weights[:, None] * np.cos(np.outer(theta, np.arange(order + 1)))
    matrix[:, 0] /= 2
    return matrix


def log_aperiodicity(
    audio: Floats, f0_hz: Floats, layout: Layout, edges_hz: Sequence[float] = ()
) -> Floats:
    """For each band, the log of 1 - |correlation with the signal one period later|.

    Bands are analytic signals, so the magnitude does not mind a lag that misses the period by a
    part of a cycle. The noise's share of the amplitude would be the root of this; but movement of
    pitch and formants lowers the correlation too, and the root sounds hoarse.
    """
    rate = layout.sample_rate
    size = fft.next_fast_len(len(audio) + rate // 10)
    spectrum = fft.rfft(audio.astype(np.float32), size)
    edges_hz = edges_hz or (0, *layout.band_edges_hz, min(rate / 2, 10000))
    edges = [round(edge * size / rate) for edge in edges_hz]
    frames = np.flatnonzero(f0_hz > 0)
    periods = rate / f0_hz[frames]
    reach = int(2.5 * periods.max(initial=1)) // 2 + 1
    offsets = np.arange(-reach, reach + 1, max(1, rate // 4000))  # ample for a band of 2 kHz
    window = np.cos(np.clip(offsets / (2.5 * periods[:, None]), -0.5, 0.5) * np.pi).astype(
        np.float32
    )
    lags = np.rint(periods).astype(int)[:, None]
    first = (frames[:, None] * layout.frame_samples + offsets - lags // 2) % size

    result = np.zeros((len(f0_hz), len(edges) - 1))
    for band in range(len(edges) - 1):
        one_sided = np.zeros(size, np.complex64)
        one_sided[edges[band] : edges[band + 1]] = spectrum[edges[band] : edges[band + 1]]
        signal = fft.ifft(one_sided)
        now, later = signal[first] * window, signal[(first + lags) % size] * window
        scale = np.linalg.norm(now, axis=1) * np.linalg.norm(later, axis=1) + 1e-20
        correlation = np.abs(np.einsum("ij,ij->i", now, later.conj())) / scale
        result[frames, band] = np.log(np.clip(1 - correlation, 0.01, 1))
    return result


def low_passes(layout: Layout, cut_offs: Sequence[float]) -> Floats:
    """A linear-phase filter for each cut-off, which is a share of the Nyquist frequency."""
    reach = min(round(_BAND_FILTER_SECONDS * layout.sample_rate / 2) - 1, 31)
    taps = np.arange(-reach, reach + 1)
    window = np.cos(np.pi * taps / (2 * reach + 2)) ** 2
    return np.array([cut_off * np.sinc(cut_off * taps) * window for cut_off in cut_offs])


def band_filters(layout: Layout) -> list[list[float]]:
    """A filter for each band. They sum to a pure delay."""
    cut_offs = [0, *(2 * edge / layout.sample_rate for edge in layout.band_edges_hz), 1]
    filters: list[list[float]] = np.diff(low_passes(layout, cut_offs), axis=0).tolist()
    return filters
