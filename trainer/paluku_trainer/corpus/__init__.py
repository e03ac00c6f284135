"""Reads and checks corpora of recordings and transcripts, as they come."""

from paluku_trainer.corpus.audio import load_audio, native_rate
from paluku_trainer.corpus.check import CheckedRecording, CheckResult, check_corpus
from paluku_trainer.corpus.layouts import read_corpus
from paluku_trainer.corpus.records import Corpus, Finding, Recording
from paluku_trainer.corpus.summary import print_check

__all__ = [
    "CheckResult",
    "CheckedRecording",
    "Corpus",
    "Finding",
    "Recording",
    "check_corpus",
    "load_audio",
    "native_rate",
    "print_check",
    "read_corpus",
]
