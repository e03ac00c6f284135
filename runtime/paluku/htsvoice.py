"""Reads hts_engine's `.htsvoice` files, version 1.0."""

from __future__ import annotations

import math
import os
import re
from array import array
from collections.abc import Sequence
from statistics import fmean, pvariance

from paluku import languages
from paluku.container import MAX_FILE_BYTES
from paluku.core import MAX_STATES
from paluku.errors import PalukuError
from paluku.voice_file import (
    Gaussians,
    LabelMatches,
    Layer,
    Stream,
    Trees,
    VoiceFile,
    centred_window,
)

# Enough to stay within 0.01 dB and 1 cent of generating the whole utterance at once.
_SPECTRUM_LOOKAHEAD_FRAMES = 32
_PITCH_LOOKAHEAD_FRAMES = 96
_MAX_STREAM_SIZE = 64
_LEAST_VARIANCE = 1e-12
_TOKEN = re.compile(r'"[^"\n]*"|[^\s,]+')


class _UnusableError(Exception):
    """The message says why the file cannot be converted."""


def read(path: str | os.PathLike[str]) -> VoiceFile:
    name = os.fspath(path)
    try:
        with open(path, "rb") as file:
            data = file.read(8)
            if data != b"[GLOBAL]":
                raise _UnusableError("not an .htsvoice file")
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise _UnusableError(f"over the limit of {MAX_FILE_BYTES >> 20} MB")
            data += file.read()
        return _convert(_Container(data), os.path.basename(name))
    except OSError as error:
        raise PalukuError(f"{name}: {error.strerror or error}") from None
    except _UnusableError as error:
        raise PalukuError(f"{name}: {error}") from None
    except (ValueError, LookupError, StopIteration, ArithmeticError) as error:
        raise PalukuError(f"{name}: the .htsvoice file is damaged ({error!r})") from None


class _Container:
    def __init__(self, data: bytes) -> None:
        header, found, self._data = data.partition(b"[DATA]\n")
        if not found:
            raise _UnusableError("no [DATA] section: truncated, or its line ends were converted")
        lines = header.decode(errors="replace").splitlines()
        self.entries = dict(line.split(":", 1) for line in lines if ":" in line)

    def text(self, key: str) -> str:
        if key not in self.entries:
            raise _UnusableError(f"the header has no {key}")
        return self.entries[key]

    def number(self, key: str, least: int, most: int) -> int:
        value = float(self.text(key))
        if not least <= value <= most:
            raise _UnusableError(f"{key} is {value:g}; Paluku takes {least} to {most}")
        return int(value)

    def blocks(self, key: str) -> list[bytes]:
        ranges = [tuple(map(int, span.split("-"))) for span in self.text(key).split(",")]
        if any(last >= len(self._data) for _, last in ranges):
            raise _UnusableError(f"truncated: {key} lies beyond the end of the file")
        return [self._data[first : last + 1] for first, last in ranges]

    def leaves(self, key: str, tree_count: int, width: int) -> tuple[list[int], list[list[float]]]:
        """The count of leaves in each tree, and every leaf's floats."""
        block = self.blocks(key)[0]
        counts = array("I", block[: 4 * tree_count])
        values = array("f", block[4 * tree_count :])
        if len(values) != sum(counts) * width or not all(map(math.isfinite, values)):
            raise _UnusableError(f"damaged: {key} does not hold the distributions that it counts")
        return list(counts), [list(values[i : i + width]) for i in range(0, len(values), width)]


def _parse_trees(block: bytes, leaf_counts: list[int]) -> Trees:
    tokens = iter(token.strip('"') for token in _TOKEN.findall(block.decode(errors="replace")))
    questions: dict[str, LabelMatches] = {}
    trees = Trees([], [])
    for token in tokens:
        if token == "QS":
            name, _ = next(tokens), next(tokens)
            questions[name] = LabelMatches(tuple(iter(tokens.__next__, "}")))
            continue
        if not token.startswith("{*}["):
            raise _UnusableError(f"trees for single phones ({token[:20]}) are not supported")
        first_leaf, count = sum(leaf_counts[: len(trees.roots)]), leaf_counts[len(trees.roots)]
        opening = next(tokens)
        if opening != "{":
            trees.roots.append(_leaf(opening, first_leaf, count))
            continue
        fields = list(iter(tokens.__next__, "}"))
        lines = [fields[i : i + 4] for i in range(0, len(fields), 4)]
        nodes = {line[0]: len(trees.nodes) + i for i, line in enumerate(lines)}
        trees.roots.append(nodes["0"])
        for node, question, *names in lines:
            no, yes = (nodes[n] if n in nodes else _leaf(n, first_leaf, count) for n in names)
            if 0 <= no <= nodes[node] or 0 <= yes <= nodes[node]:
                raise ValueError("a node comes before its parent")
            trees.nodes.append((questions[question], no, yes))
    if len(trees.roots) != len(leaf_counts):
        raise ValueError("a tree is missing")
    return trees


def _leaf(name: str, first_leaf: int, count: int) -> int:
    number = int(name[len(name.rstrip("0123456789")) :])
    if not 1 <= number <= count:
        raise ValueError(f"no leaf {name}")
    return ~(first_leaf + number - 1)


def _gaussians(
    trees: Trees, leaves: list[list[float]], columns: int, bits: int
) -> tuple[list[Layer], list[Layer]]:
    log_variances = [
        [math.log(max(variance, _LEAST_VARIANCE)) for variance in leaf[columns : 2 * columns]]
        for leaf in leaves
    ]
    means = Layer([leaf[:columns] for leaf in leaves], trees, bits=bits)
    return [means], [Layer(log_variances, bits=bits)]


def _read_stream(
    source: _Container, name: str, states: int, is_pitch: bool
) -> tuple[Stream, Layer]:
    """The stream, and the weights of its voiced space."""
    size = source.number(f"VECTOR_LENGTH[{name}]", 1, 1 if is_pitch else _MAX_STREAM_SIZE)
    source.number(f"IS_MSD[{name}]", is_pitch, is_pitch)
    columns = size * source.number(f"NUM_WINDOWS[{name}]", 1, 3)
    windows = [
        [float(tap) for tap in block.split()[1:]] for block in source.blocks(f"STREAM_WIN[{name}]")
    ]
    if len(windows) * size != columns or not all(1 <= len(taps) <= 5 for taps in windows):
        raise _UnusableError(f"the windows of {name} must be as many as stated, of 1 to 5 taps")
    counts, leaves = source.leaves(f"STREAM_PDF[{name}]", states, 2 * columns + is_pitch)
    trees = _parse_trees(source.blocks(f"STREAM_TREE[{name}]")[0], counts)

    sounding = [leaf[:size] for leaf in leaves if not is_pitch or leaf[-1] > 0.5] or [
        leaves[0][:size]
    ]
    statics = list(zip(*sounding, strict=True))
    scales = [1.0] * size
    if source.entries.get(f"USE_GV[{name}]") == "1":
        targets = source.leaves(f"GV_PDF[{name}]", 1, 2 * size)[1]
        scales = [_variance_scale(statics[d], fmean(t[d] for t in targets)) for d in range(size)]
        if not is_pitch:
            scales[0] = 1.0  # the leaves include pauses and the target does not
    lookahead = _PITCH_LOOKAHEAD_FRAMES if is_pitch else _SPECTRUM_LOOKAHEAD_FRAMES
    stream = Stream(
        *_gaussians(trees, leaves, columns, 32 if is_pitch else 16),
        windows=[centred_window(taps) for taps in windows],
        centres=[fmean(column) for column in statics],
        scales=scales,
        lookahead_frames=lookahead if len(windows) > 1 else 0,
    )
    return stream, Layer([leaf[-1:] for leaf in leaves], bits=32)


def _variance_scale(leaf_means: Sequence[float], target_variance: float) -> float:
    """hts_engine scales each utterance to the target. A stream has no utterance to measure, so
    the spread of the leaves stands for the spread of what they will generate."""
    spread = pvariance(leaf_means)
    return min(max(math.sqrt(max(target_variance, 0) / spread), 1.0), 2.5) if spread > 0 else 1.0


def _convert(source: _Container, file_name: str) -> VoiceFile:
    states = source.number("NUM_STATES", 1, MAX_STATES)
    names = source.text("STREAM_TYPE").split(",")
    if len(names) not in (2, 3):
        raise _UnusableError(f"it has {len(names)} streams; hts_engine's voices have 2 or 3")
    entries = source.entries.get(f"OPTION[{names[0]}]", "").split(",")
    options = {key: float(value) for key, value in (e.split("=") for e in entries if "=" in e)}
    if options.get("GAMMA", 0) != 0:
        raise _UnusableError(
            "its spectrum is line spectral pairs (GAMMA); only mel-cepstra are read"
        )

    counts, leaves = source.leaves("DURATION_PDF", 1, 2 * states)
    duration_trees = _parse_trees(source.blocks("DURATION_TREE")[0], counts)
    pitch, voicing = _read_stream(source, names[1], states, is_pitch=True)
    english = source.entries.get("FULLCONTEXT_FORMAT") == "HTS_TTS_ENG"
    metadata = {
        "language": "en" if english else "und",
        "description": f"Imported from {file_name}; the licence of that file applies.",
    }
    if english:
        # Releases of HTS differ in one delimiter, and only the voice's patterns tell which.
        text = b"".join(source.blocks("DURATION_TREE") + source.blocks(f"STREAM_TREE[{names[1]}]"))
        metadata["label_before_h3"] = "^" if re.search(rb'"\*=\d+\^\*"', text) else "@"
    return VoiceFile(
        metadata=metadata,
        sample_rate=source.number("SAMPLING_FREQUENCY", 8000, 96000),
        frame_samples=source.number("FRAME_PERIOD", 16, 2400),
        state_count=states,
        phones=languages.load("en").phones.names if english else (),
        duration=Gaussians(*_gaussians(duration_trees, leaves, states, 32)),
        spectrum=_read_stream(source, names[0], states, is_pitch=False)[0],
        alpha=options.get("ALPHA", 0.0),
        postfilter=0.0,
        pitch=pitch,
        voicing=[voicing],
        excitation="taps" if len(names) == 3 else "pulse",
        noise=_read_stream(source, names[2], states, is_pitch=False)[0]
        if len(names) == 3
        else None,
    )
