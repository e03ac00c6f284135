"""Formant tracking with hidden Markov models (Acero 1999)."""

from paluku_trainer.formants.candidates import find_candidates, order_for_pitch
from paluku_trainer.formants.model import (
    FormantModel,
    accumulate,
    estimate,
    initial_model,
    log_likelihood,
)
from paluku_trainer.formants.search import track
from paluku_trainer.formants.smoothing import smooth

__all__ = [
    "FormantModel",
    "accumulate",
    "estimate",
    "find_candidates",
    "initial_model",
    "log_likelihood",
    "order_for_pitch",
    "smooth",
    "track",
]
