"""`paluku plot`"""

from __future__ import annotations

import argparse
import os

from paluku.errors import PalukuError
from paluku.files import WholeFile
from paluku.voice import Voice
from paluku_trainer.commands import options
from paluku_trainer.evaluation import compare
from paluku_trainer.executor import Executor
from paluku_trainer.report.plots import comparison_figure

_KINDS = ("png", "svg", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_voice_and_corpus(parser)
    parser.add_argument("-o", "--output", metavar="FILE.png", required=True, help="PNG, SVG or PDF")
    parser.add_argument("--utterance", metavar="NAME", help="default: the corpus's last")
    parser.add_argument(
        "--natural-timing", action="store_true", help="give the voice the recording's durations"
    )


def run(arguments: argparse.Namespace) -> None:
    kind = os.path.splitext(arguments.output)[1].lower().lstrip(".")
    if kind not in _KINDS:
        raise PalukuError(f"{arguments.output}: the name must end in one of {', '.join(_KINDS)}")
    options.require_writable(arguments.output)
    voice, executor = Voice.load(arguments.voice), Executor()
    with options.scratch_workspace() as workspace:
        recordings, language = options.reference_recordings(
            voice, arguments.corpus, 1, executor, arguments.utterance
        )
        comparison = compare(voice, recordings, language, workspace, executor)
        example = comparison.example(comparison.aligned[0], arguments.natural_timing)
    with WholeFile(arguments.output) as file:
        comparison_figure(example).savefig(file, format=kind)
