"""The time and memory of training arctic-slt from nothing, and of the corpus repeated.

    python benchmarks/training.py [REPEATS...]

Memory is the peak of the proportional set size, summed over the trainer and its workers. Each
repeat has its own slight noise, so that the trainer cannot reuse another's analysis.
"""

from __future__ import annotations

import argparse
import contextlib
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import soundfile
from peers import DATA, PALUKU

from paluku_trainer.corpus import read_corpus


def repeat_corpus(folder: Path, repeats: int) -> None:
    random = np.random.default_rng(0)
    folder.mkdir()
    for recording in read_corpus(DATA / "arctic-slt").recordings:
        samples, rate = soundfile.read(recording.audio_path, dtype="int16")
        for repeat in range(repeats):
            path = folder / f"{repeat}-{recording.name}.wav"
            soundfile.write(
                path, samples ^ random.integers(2, size=len(samples), dtype="int16"), rate
            )
            path.with_suffix(".txt").write_text(recording.text)


def measure(corpus: Path, output: Path) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of CPU, and GB."""
    command = PALUKU, "train", corpus, "-o", output, "--language", "en"
    start, before, peak = time.perf_counter(), sum(psutil.Process().cpu_times()[2:4]), 0
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as trainer:
        while trainer.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [trainer, *trainer.children(recursive=True)]
                peak = max(peak, sum(process.memory_full_info().pss for process in family))
            time.sleep(1)
    if trainer.returncode:
        raise SystemExit(f"training failed: {' '.join(map(str, command))}")
    cpu = sum(psutil.Process().cpu_times()[2:4]) - before
    return time.perf_counter() - start, cpu, peak / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repeats", type=int, nargs="*", default=[1, 10])
    for repeats in parser.parse_args().repeats:
        with tempfile.TemporaryDirectory() as scratch:
            repeat_corpus(Path(scratch, "corpus"), repeats)
            figures = measure(Path(scratch, "corpus"), Path(scratch, "voice.paluku"))
        print(f"{repeats} x:", "{:.0f} s, {:.0f} s of CPU, {:.2f} GB".format(*figures), flush=True)


if __name__ == "__main__":
    main()
