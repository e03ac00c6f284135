"""Formant candidates: the complex roots of each frame's linear predictor."""

from __future__ import annotations

import numpy as np
import soxr
from numba import njit

from paluku_trainer.arrays import Floats, Integers

ANALYSIS_RATE = 8000
MIN_ORDER, MAX_ORDER = 8, 14  # Acero uses 14
CANDIDATE_COUNT = MAX_ORDER // 2
WINDOW_SAMPLES = ANALYSIS_RATE // 50  # 20 ms
PRE_EMPHASIS = 0.97  # without it the glottal slope takes a root, which passes for F1

_ORDERS_PER_PERIOD = 4.5
_NOISE_SHARE = 1e-9  # of the power: keeps a pure tone's normal equations regular
_MAX_STEPS = 60
_LAST_STEP = 1e-5  # convergence is cubic: what remains after such a step is rounding
_REAL_BELOW = 1e-6  # imaginary part


def find_candidates(
    audio: Floats, sample_rate: int, frame_samples: int, frame_count: int, order: int = MAX_ORDER
) -> Floats:
    """(frame, 7, 2): frequency and bandwidth in Hz, by rising frequency, and then NaN.

    Frame t is centred on sample t * frame_samples; the audio is silent beyond its ends.
    """
    return resonances(predictors(audio, sample_rate, frame_samples, frame_count, order))


def order_for_pitch(f0_hz: float) -> int:
    """A predictor that spans much of a pitch period fits harmonics, and F1 sticks to them."""
    return int(np.clip(round(ANALYSIS_RATE / f0_hz / _ORDERS_PER_PERIOD), MIN_ORDER, MAX_ORDER))


def predictors(
    audio: Floats, sample_rate: int, frame_samples: int, frame_count: int, order: int = MAX_ORDER
) -> Floats:
    """(frame, order + 1): A(z) = 1 + a1 z^-1 + a2 z^-2 + ..., by the autocorrelation method."""
    if not MIN_ORDER <= order <= MAX_ORDER:
        raise ValueError(f"order {order} is not from {MIN_ORDER} to {MAX_ORDER}")
    samples = np.asarray(audio, np.float64)
    if sample_rate != ANALYSIS_RATE:
        samples = soxr.resample(samples, sample_rate, ANALYSIS_RATE)
    step = frame_samples * ANALYSIS_RATE / sample_rate
    starts = np.rint(np.arange(frame_count) * step).astype(np.int64)
    half = WINDOW_SAMPLES // 2
    padded = np.pad(samples, (half + 1, half + max(0, starts.max(initial=0) - len(samples))))
    emphasised = padded[1:] - PRE_EMPHASIS * padded[:-1]
    return np.asarray(_predict(emphasised, starts, np.hanning(WINDOW_SAMPLES + 1)[:-1], order))


def resonances(polynomials: Floats) -> Floats:
    """The roots z = exp((-pi b + 2 pi j f) / rate) above the real axis, as (f, b)."""
    roots = _find_roots(polynomials)
    roots = np.where(roots.imag > _REAL_BELOW, roots, np.nan)
    angles = np.angle(roots)
    lowest = np.argsort(angles, axis=1)[:, :CANDIDATE_COUNT]  # NaN sorts last
    frequencies = np.take_along_axis(angles, lowest, 1) / 2
    bandwidths = -np.log(np.abs(np.take_along_axis(roots, lowest, 1)))
    return np.asarray(np.stack([frequencies, bandwidths], axis=2) * (ANALYSIS_RATE / np.pi))


@njit(cache=True, fastmath={"reassoc", "contract"})
def _predict(samples: Floats, starts: Integers, window: Floats, order: int) -> Floats:
    result = np.zeros((len(starts), order + 1))
    frame = np.zeros(WINDOW_SAMPLES + order)
    r, before = np.empty(order + 1), np.empty(order + 1)
    for t in range(len(starts)):
        for n in range(WINDOW_SAMPLES):
            frame[n] = samples[starts[t] + n] * window[n]
        for lag in range(order + 1):
            total = 0.0
            for n in range(WINDOW_SAMPLES):
                total += frame[n] * frame[n + lag]
            r[lag] = total
        a = result[t]
        a[0] = 1.0
        if not r[0] > 1e-200:
            continue
        error = r[0] * (1 + _NOISE_SHARE)
        for m in range(1, order + 1):  # Levinson and Durbin
            reflection = 0.0
            for i in range(m):
                reflection -= a[i] * r[m - i] / error
                before[i] = a[i]
            for i in range(1, m + 1):
                a[i] += reflection * before[m - i]
            error *= 1 - reflection**2
    return result


@njit(cache=True)
def _find_roots(polynomials: Floats) -> Floats:
    """(frame, 14), complex, and 0 beyond the order. Each frame starts from the last one's."""
    order = polynomials.shape[1] - 1
    roots = np.zeros((len(polynomials), MAX_ORDER), np.complex128)
    x, y, work = np.empty(order), np.empty(order), np.empty((6, order))
    warm = False
    for t in range(len(polynomials)):
        if not polynomials[t, 1:].any():
            continue  # digital silence
        for _ in range(2):
            for i in range(order):
                if warm:
                    # Exact conjugates would stay so, and could never become two real roots.
                    x[i], y[i] = x[i] - 0.01 * y[i], y[i] + 0.01 * x[i]
                else:
                    angle = 2 * np.pi * (i + 0.3) / order
                    x[i], y[i] = 0.9 * np.cos(angle), 0.9 * np.sin(angle)
            warm = _polish(polynomials[t], x, y, work)
            if warm:
                for i in range(order):
                    roots[t, i] = complex(x[i], y[i])
                break
    return roots


@njit(cache=True, fastmath={"reassoc", "contract"}, error_model="numpy")
def _polish(a: Floats, x: Floats, y: Floats, work: Floats) -> bool:
    """Aberth's iteration on all roots z = x + jy at once; whether it converged.

    z_i -= p / (p' - p s), where s is the sum over the other roots of 1 / (z_i - z_k).
    """
    order = len(x)
    px, py, dx, dy, sx, sy = work[0], work[1], work[2], work[3], work[4], work[5]
    for _ in range(_MAX_STEPS):
        work[:] = 0.0
        for k in range(order + 1):  # Horner's rule for p and p'
            for i in range(order):
                dx[i], dy[i] = (
                    dx[i] * x[i] - dy[i] * y[i] + px[i],
                    dx[i] * y[i] + dy[i] * x[i] + py[i],
                )
                px[i], py[i] = px[i] * x[i] - py[i] * y[i] + a[k], px[i] * y[i] + py[i] * x[i]
        for k in range(order):
            for i in range(k):
                u, v = x[i] - x[k], y[i] - y[k]
                scale = 1 / (u * u + v * v)
                sx[i] += u * scale
                sy[i] -= v * scale
                sx[k] -= u * scale
                sy[k] += v * scale
        moved = 0.0
        for i in range(order):
            u = dx[i] - (px[i] * sx[i] - py[i] * sy[i])
            v = dy[i] - (px[i] * sy[i] + py[i] * sx[i])
            scale = 1 / (u * u + v * v)
            step_x, step_y = (px[i] * u + py[i] * v) * scale, (py[i] * u - px[i] * v) * scale
            x[i] -= step_x
            y[i] -= step_y
            moved += step_x**2 + step_y**2
        if moved < _LAST_STEP**2:
            return True
    return False
