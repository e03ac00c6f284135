"""Renders sentences with Paluku voices and peers, into folders, and has a judge score them.

    python benchmarks/quality.py FOLDER SENTENCES.txt ENGINE... --judge "python judge.py"

An ENGINE is a voice (a path, name or language), `small:VOICE` for that voice as `export c --small`
shrinks it, `flite`, `hts_engine` or `espeak-ng:LANGUAGE`.
`hts_engine` speaks Festival's labels, which the data folder has for harvard-100.txt only.
A judge takes the sentences and the folders; each holds 0000.wav, 0001.wav and so on.
"""

from __future__ import annotations

import argparse
import shlex
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from hts import DEBIAN_VOICE
from paluku import Voice
from paluku.sinks.wav import write_wav
from paluku_export.c.payload import prepare
from support import DATA


def load_voice(engine: str) -> Voice:
    voice = Voice.load(engine.removeprefix("small:"))
    if engine.startswith("small:"):
        return Voice(prepare(voice, small=True, with_lexicon=False).voice, voice.path)
    return voice


def render(
    engine: str, sentences: list[str], folder: Path, rate: float = 1.0, **options: object
) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    program, _, language = engine.partition(":")
    voice = None if program in ("flite", "hts_engine", "espeak-ng") else load_voice(engine)
    for number, sentence in enumerate(sentences):
        out = folder / f"{number:04}.wav"
        if voice:
            write_wav(out, [voice.synthesize(sentence, rate, **options)], voice.sample_rate)
            continue
        labels = DATA / "harvard-100-labels" / f"{number:04}.lab"
        arguments = {
            "flite": (
                "-voice",
                "slt",
                "--setf",
                f"duration_stretch={1 / rate}",
                "-t",
                sentence,
                "-o",
                out,
            ),
            "hts_engine": ("-m", DEBIAN_VOICE, "-r", rate, "-ow", out, labels),
            "espeak-ng": (
                "-v",
                language or "en-us",
                "-s",
                round(175 * rate),
                "-w",
                out,
                "--",
                sentence,
            ),
        }
        subprocess.run([program, *map(str, arguments[program])], check=True)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("engines", nargs="+", metavar="ENGINE")
    parser.add_argument("--judge", required=True, help="a command")
    parser.add_argument("--rate", type=float, default=1.0)
    parser.add_argument("--first", type=int, metavar="N", help="only the first N sentences")
    arguments = parser.parse_args()
    sentences = arguments.sentences.read_text("utf-8").splitlines()[: arguments.first]
    folders = [
        render(engine, sentences, arguments.folder / Path(engine).stem, arguments.rate)
        for engine in arguments.engines
    ]
    spoken = arguments.folder / "sentences.txt"
    spoken.write_text("\n".join(sentences) + "\n", "utf-8")
    subprocess.run([*shlex.split(arguments.judge), spoken, *folders], check=True)


if __name__ == "__main__":
    main()
