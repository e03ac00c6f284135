"""A voice's parts as hts_engine holds them: one tree a state, with everything in its leaves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from paluku.voice_file import Gaussians, Layer, Stream, Trees, VoiceFile
from paluku_export.htsvoice.graft import Floats, Odds, Source, graft
from paluku_export.htsvoice.odds import value_odds

MAX_LEAVES = 16_000  # with their nodes, what a Paluku voice can hold when it is imported again
_MAX_BLEND_DURATION_LEAVES = 200_000
_MAX_LEAF_BYTES = 8_000_000  # of a stream, beyond which trees are not split further
_MAX_TAPS = 63
_FREQUENCIES = 512


@dataclass
class Table:
    trees: Trees
    leaves: Floats  # means, variances and, for pitch, the voiced weight
    windows: Sequence[Sequence[float]] = ()

    @property
    def size(self) -> int:
        return int(self.leaves.shape[1] // 2 // len(self.windows))


class Converter:
    """`losses` gathers a sentence for each thing that hts_engine cannot hold."""

    def __init__(self, voice: VoiceFile) -> None:
        self._voice = voice
        self._odds = Odds(value_odds(voice.phones))
        self.losses: list[str] = []

    def duration(self) -> Table:
        part, width = self._voice.duration, self._voice.state_count
        means = self._sources(part.means, part, width)
        variances = self._sources(part.log_variances, part, width)
        if len(means) > 1:  # equal durations are worth more leaves than anything else
            first = graft(means, self._odds, _MAX_BLEND_DURATION_LEAVES, exact=1)
            self._note("duration means", first.averaged, "so durations differ there")
            summed = Layer(sum(first.values), first.trees)
            means = self._sources([summed], part, width)
        result = graft(means + variances, self._odds, MAX_LEAVES, exact=1)
        self._note("duration variances", result.averaged[1:], "which only hts_engine's -r feels")
        return Table(result.trees, np.hstack([result.values[0], np.exp(sum(result.values[1:]))]))

    def spectrum(self) -> Table:
        voice = self._voice
        table = self._stream("spectrum", voice.spectrum)
        if voice.postfilter > 0:
            size = voice.spectrum.size
            statics = table.leaves[:, :size]
            before = _power(statics, voice.alpha)
            for first in range(0, size * len(table.windows), size):
                table.leaves[:, first + 2 : first + size] *= 1 + voice.postfilter
            statics[:, 0] += 0.5 * np.log(before / _power(statics, voice.alpha))
            self.losses.append("the postfilter keeps the power of each state, not of each frame")
        return table

    def pitch(self) -> Table:
        return self._stream("pitch", self._voice.pitch, self._voice.voicing)

    def low_pass(self) -> Table | None:
        voice = self._voice
        if voice.noise is None:
            return None
        if voice.excitation == "taps":
            return self._stream("excitation", voice.noise)
        part, size = voice.noise, voice.noise.size
        sources = self._sources(part.means, part, size * len(part.windows))
        result = graft(sources, self._odds, MAX_LEAVES // 2, exact=1)
        self._note("aperiodicities", result.averaged)
        noise = np.exp(_scaled(np.sum(result.values, axis=0), part)[:, :size].clip(-20, 0))
        taps = pulse_filters(noise, np.array(voice.band_filters))
        self.losses.append("band aperiodicity becomes a filter for each state, and does not glide")
        return Table(result.trees, np.hstack([taps, np.ones_like(taps)]), [[1.0]])

    def _sources(self, layers: Sequence[Layer], part: Gaussians, width: int) -> list[Source]:
        shared = part.means[0].trees
        assert shared
        return [Source(layer, layer.trees or shared, width, self._odds) for layer in layers]

    def _stream(self, name: str, part: Stream, voicing: Sequence[Layer] = ()) -> Table:
        width = part.size * len(part.windows)
        weights = self._sources(voicing, part, 1)
        means = self._sources(part.means, part, width)
        sources = [*weights, *means, *self._sources(part.log_variances, part, width)]
        first, end = len(weights), len(weights) + len(means)
        # Where no leaf below can be voiced, the pitch is never used.
        largest = [_largest(source) for source in weights]

        def is_unvoiced(places: Sequence[int]) -> bool:
            return (
                bool(largest) and sum(r[at] for r, at in zip(largest, places, strict=False)) <= 0.5
            )

        limit = min(MAX_LEAVES, _MAX_LEAF_BYTES // (8 * width))
        result = graft(sources, self._odds, limit, 1, is_unvoiced)
        self._note("voicing weights", result.averaged[:first])
        self._note(f"{name} means", result.averaged[first:end])
        self._note(f"{name} variances", result.averaged[end:])
        columns = [
            _scaled(np.sum(result.values[first:end], axis=0), part),
            np.exp(np.sum(result.values[end:], axis=0)),
            *([np.sum(result.values[:first], axis=0)] if weights else []),
        ]
        return Table(result.trees, np.hstack(columns), [_shortest(w) for w in part.windows])

    def _note(self, what: str, shares: Sequence[float], effect: str = "") -> None:
        if share := max(shares, default=0):
            self.losses.append(
                f"{what} have more leaves than fit in one tree, and are averaged in about"
                f" {max(share, 0.01):.0%} of contexts{', ' * bool(effect)}{effect}"
            )


def _largest(source: Source) -> list[float]:
    """The largest value below each node, and at each ~leaf."""
    largest: list[float] = source.values[:, 0].tolist()
    for node, (*_, no, yes) in reversed(list(enumerate(source.nodes))):
        largest[node] = max(largest[no], largest[yes])
    return largest


def _scaled(means: Floats, stream: Stream) -> Floats:
    """Folds the variance step into the means. That is exact, as generation is linear in them."""
    centres, scales = np.array(stream.centres), np.array(stream.scales)
    by_window = means.reshape(len(means), -1, stream.size).copy()
    by_window[:, 0] -= centres
    constant = np.sum(stream.windows, axis=1)[:, None] * centres
    scaled: Floats = (by_window * scales + constant).reshape(len(means), -1)
    return scaled


def _shortest(window: Sequence[float]) -> Sequence[float]:
    """Without zeros at both ends. hts_engine takes the middle tap for the frame itself."""
    while len(window) > 1 and window[0] == window[-1] == 0:
        window = window[1:-1]
    return window[:-1] if len(window) > 1 and window[-1] == 0 else window


def _power(cepstra: Floats, alpha: float) -> Floats:
    theta = np.pi * (np.arange(_FREQUENCIES) + 0.5) / _FREQUENCIES
    log_gains = cepstra @ np.cos(np.outer(np.arange(cepstra.shape[1]), theta))
    return np.exp(2 * log_gains) @ (1 / (1 + alpha**2 + 2 * alpha * np.cos(theta)))


def pulse_filters(noise: Floats, band_filters: Floats) -> Floats:
    """Taps F for each row of the bands' noise amplitudes.

    hts_engine filters pulses by F and noise by 1 - F. Paluku wants the amplitudes P and A, with
    P^2 + A^2 = 1. No real F gives both, but F = P^2 + j P A does, so the taps are not symmetric.
    """
    count = band_filters.shape[1]
    omega = np.pi * (np.arange(_FREQUENCIES) + 0.5) / _FREQUENCIES
    responses = band_filters @ np.cos(np.outer(np.arange(count) - count // 2, omega))
    pulse, rest = np.sqrt(1 - noise**2) @ responses, noise @ responses
    angles = np.outer(omega, np.arange(_MAX_TAPS) - _MAX_TAPS // 2)
    even, odd = (1 + pulse**2 - rest**2) / 2, pulse * rest
    taps: Floats = (even @ np.cos(angles) - odd @ np.sin(angles)) / _FREQUENCIES
    return taps
