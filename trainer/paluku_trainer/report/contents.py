"""What a training report shows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from paluku_trainer.corpus.records import Finding

FRAME_SECONDS = 0.005  # of the F0 tracks


@dataclass(frozen=True)
class Example:
    """One sentence, recorded and synthesised. The two need not be of one length."""

    name: str
    transcript: str
    sample_rate: int
    natural: NDArray[np.float64]  # mono, at full scale 1
    synthetic: NDArray[np.float64]
    natural_f0: NDArray[np.float64]  # Hz, 0 where unvoiced
    synthetic_f0: NDArray[np.float64]


@dataclass(frozen=True)
class Report:
    voice_name: str
    language: str  # its code, for the browser's choice of font and a screen reader's of voice
    settings: Mapping[str, object] = field(default_factory=dict)
    passes: Sequence[tuple[str, float]] = ()  # stage, log-likelihood per frame
    tree_sizes: Mapping[str, Sequence[int]] = field(default_factory=dict)  # leaves, by state
    scores: Mapping[str, float] = field(default_factory=dict)  # keys of `evaluate --json`
    skipped: Sequence[Finding] = ()
    warnings: Sequence[Finding] = ()
    examples: Sequence[Example] = ()
