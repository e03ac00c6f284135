"""Rebuilds the English lexicon, or scores its letter-to-sound on words that it has not seen."""

from __future__ import annotations

import argparse
import dataclasses
import sys
import tempfile
from pathlib import Path

import paluku
from paluku.errors import PalukuError
from paluku.files import WholeFile
from paluku.lexicon import Lexicon
from paluku_trainer.lexicon import english
from paluku_trainer.lexicon.alignment import Pronunciation
from paluku_trainer.lexicon.build import Source, build

_SHIPPED = Path(paluku.__file__).parent / "languages" / "en" / "en.lexicon"


def _open(data: bytes) -> Lexicon:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "new.lexicon")
        path.write_bytes(data)
        return Lexicon(path)


def _look_up(lexicon: Lexicon, word: str) -> list[Pronunciation]:
    return [tuple(text.replace("- ", "").split()) for text in lexicon.variants(word)]


def _rebuild(source: Source, path: Path) -> None:
    with WholeFile(path) as file:
        data = build(source)
        lexicon = _open(data)
        for word, variants in source.words.items():
            if _look_up(lexicon, word) != variants:
                raise PalukuError(f"the core reads {word!r} wrongly; is it out of date?")
        file.write(data)
    print(f"{path}: {len(source.words):,} words, {len(data):,} bytes")


def _stress_aside(phones: Pronunciation) -> list[str]:
    return [phone.rstrip("012") for phone in phones]


def _evaluate(source: Source) -> None:
    held_out = set(sorted(source.words)[9::10])
    rest = {word: variants for word, variants in source.words.items() if word not in held_out}
    lexicon = _open(build(dataclasses.replace(source, words=rest)))
    exact = stress_aside = 0
    for word in held_out:
        for guess in _look_up(lexicon, word):
            exact += guess in source.words[word]
            stress_aside += _stress_aside(guess) in map(_stress_aside, source.words[word])
    print(
        f"{len(held_out):,} held-out words: {stress_aside / len(held_out):.1%} right, stress aside;"
        f" {exact / len(held_out):.1%} with stress"
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m paluku_trainer.lexicon", description=__doc__)
    job = parser.add_mutually_exclusive_group()
    job.add_argument(
        "-o", "--output", type=Path, default=_SHIPPED, help="default: the shipped lexicon"
    )
    job.add_argument(
        "--evaluate", action="store_true", help="hold out every tenth word; write nothing"
    )
    arguments = parser.parse_args()
    try:
        if arguments.evaluate:
            _evaluate(english.source())
        else:
            _rebuild(english.source(), arguments.output)
    except PalukuError as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
