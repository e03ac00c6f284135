"""A voice's spectral mixtures and duration densities, as arrays that contexts can look up."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from paluku import voice_file
from paluku.core import Model
from paluku.errors import PalukuError
from paluku.generation.ascent import States
from paluku.generation.trellis import Array
from paluku.voice_file import AtMost, Gaussians, InSet, Layer, Trees


class Tables:
    def __init__(self, model: Model) -> None:
        voice = None if model.info.needs_labels else voice_file.decode(model)
        if voice is None or voice.filter != "mel-cepstrum":
            kind = "a formant voice" if voice else "an imported voice"
            raise PalukuError(f"{model.name}: {kind} has only the generation `given`")
        spectrum = voice.spectrum
        self.windows = np.array(spectrum.windows)
        self._centres, self._scales = np.array(spectrum.centres), np.array(spectrum.scales)
        self._state_count = voice.state_count
        self._columns = len(self.windows) * spectrum.size
        self._duration = _Sums(voice.duration, voice.state_count)
        self._spectrum = _Sums(spectrum, self._columns)
        self._mixtures = None
        if voice.mixtures:
            leaves = len(_spell_out(spectrum.means[0]))
            try:
                weights, means, variances = map(_spell_out, vars(voice.mixtures).values())
                shape = leaves, weights.shape[1], self._columns
                self._mixtures = [
                    weights.reshape(shape[:2]),
                    means.reshape(shape),
                    variances.reshape(shape),
                ]
                sound = all((np.abs(table) < 500).all() for table in self._mixtures)
            except (ValueError, IndexError, TypeError):
                sound = False
            if not sound:
                raise PalukuError(f"{model.name}: the file is damaged (its mixtures are malformed)")

    def states(self, rows: Sequence[bytes], frames: Array, pinned: Array) -> States:
        """Those that have frames. `frames` and `pinned` are phones x states."""
        used = frames > 0
        if self._mixtures:
            leaves = self._spectrum.first_leaves(rows)[used]
            log_weights, means, log_variances = (table[leaves] for table in self._mixtures)
        else:
            means, log_variances = (sums[used][:, None] for sums in self._spectrum.read(rows))
            log_weights = np.zeros((len(means), 1))
        lengths, log_spreads = (sums[:, 0][used] for sums in self._duration.read(rows))
        return States(
            log_weights,
            means,
            log_variances,
            lengths,
            np.exp(log_spreads),
            frames[used],
            pinned[used],
        )

    def variance_step(self, spectra: Array) -> Array:
        result: Array = self._centres + self._scales * (spectra - self._centres)
        return result


class _Sums:
    """Gaussians whose means and log-variances are sums of layers."""

    def __init__(self, part: Gaussians, columns: int) -> None:
        assert part.means[0].trees, "the core has checked it"
        self._trees = part.means[0].trees
        self._columns = columns
        self._layers = [
            [(layer.trees, _spell_out(layer)) for layer in layers]
            for layers in (part.means, part.log_variances)
        ]

    def first_leaves(self, rows: Sequence[bytes]) -> Array:
        return _find_leaves(self._trees, rows)

    def read(self, rows: Sequence[bytes]) -> Array:
        """Means and log-variances, each contexts x trees x columns."""
        first = self.first_leaves(rows)
        sums = np.zeros((2, *first.shape, self._columns))
        for total, layers in zip(sums, self._layers, strict=True):
            for trees, values in layers:
                own = first if trees is None or trees is self._trees else _find_leaves(trees, rows)
                total[..., : values.shape[1]] += values[own]
        return sums


def _spell_out(layer: Layer) -> Array:
    table = np.array(layer.values) if layer.basis is None else np.dot(layer.values, layer.basis)
    result: Array = table if layer.rows is None else table[list(layer.rows)]
    return result


def _find_leaves(trees: Trees, rows: Sequence[bytes]) -> Array:
    """Contexts x trees."""

    def walk(at: int, row: bytes) -> int:
        while at >= 0:
            question, no, yes = trees.nodes[at]
            if isinstance(question, AtMost):
                at = yes if row[question.field] <= question.bound else no
            else:
                assert isinstance(question, InSet), "voices that ask about labels are refused"
                at = yes if row[question.field] in question.values else no
        return ~at

    return np.array([[walk(root, row) for root in trees.roots] for row in rows])
