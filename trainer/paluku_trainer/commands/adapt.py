"""`paluku adapt`"""

from __future__ import annotations

import argparse

from paluku import languages, voice_file
from paluku.errors import PalukuError
from paluku.voice import Voice
from paluku_trainer.adaptation import adapt
from paluku_trainer.alignment import align, open_trained
from paluku_trainer.commands import options
from paluku_trainer.executor import open_executor
from paluku_trainer.sources import open_sources
from paluku_trainer.takes import prepare_takes
from paluku_trainer.workspace import log


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_voice_and_corpus(parser)
    parser.add_argument("-o", "--output", metavar="VOICE", required=True, help="the file to write")
    parser.add_argument(
        "--holdout",
        type=options.count,
        default=0,
        metavar="N",
        help="keep the last N utterances out",
    )
    options.add_jobs(parser)


def run(arguments: argparse.Namespace) -> None:
    options.require_writable(arguments.output)
    voice = Voice.load(arguments.voice)
    phones = languages.load(voice.language).phones
    trained = open_trained(voice._model, phones)
    base, observer = trained.content, trained.observer
    if base.excitation not in ("bands", "pulse") or base.mixtures:
        feature = "mixtures" if base.mixtures else f"the {base.excitation} excitation"
        raise PalukuError(f"{voice.path}: a voice with {feature} cannot be adapted; train one")
    with (
        open_executor(arguments.jobs) as executor,
        options.scratch_workspace() as workspace,
        options.logging_to(),
    ):
        (source,) = open_sources([arguments.corpus], voice.language, [arguments.holdout], executor)
        takes = prepare_takes(
            source.training, source.language, 0, observer.layout, workspace, executor
        )
        aligned, left_out = align(trained, phones, takes, executor)
        options.list_left_out(left_out)
        adapted = adapt(base, aligned, observer, workspace, executor)
        adapted.metadata = base.metadata | {
            "description": f"{voice.name}, adapted to {source.check.corpus.name}"
        }
        for key, text in options.credits_of([source]).items():
            adapted.metadata[key] = "\n".join(
                filter(None, dict.fromkeys([str(base.metadata.get(key, "")), text]))
            )
        voice_file.save(adapted, arguments.output)
        log.info("wrote %s", arguments.output)
