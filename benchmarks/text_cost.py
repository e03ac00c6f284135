"""What reading text costs: to the first utterance, in all, and in memory.

    python benchmarks/text_cost.py [--prose FILE] [--megabytes 10]

Times are CPU times of the front end alone, with no synthesis. Each long input stands beside a
shorter one of its kind, so that growth shows as a ratio within one run.
"""

from __future__ import annotations

import argparse
import os
import random
import statistics
import string
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from paluku.text.reader import read

DATA = Path(os.environ.get("PALUKU_DATA", Path(__file__).parents[2] / "shared" / "data"))
IMPORT = """
import time, paluku.errors
start = time.process_time()
import paluku.text.reader
print(time.process_time() - start)
"""
# Its own process, so that the peak is the reader's. ru_maxrss would start from its parent's.
READ_FILE = """
import sys, time
from paluku.text.decoding import read_pieces
from paluku.text.reader import read
for item in read(read_pieces(sys.argv[1]), "en"):
    pass
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(time.process_time(), peak.split()[1])
"""


def first_ms(text: str, ssml: bool = False) -> float:
    """The median of 51 warm runs."""
    times = []
    for _ in range(51):
        start = time.process_time()
        next(read(text, "en", ssml=ssml))
        times.append(time.process_time() - start)
    return 1000 * statistics.median(times)


def whole_ms(text: str, ssml: bool = False) -> float:
    """The least of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        for _ in read(text, "en", ssml=ssml):
            pass
        times.append(time.process_time() - start)
    return 1000 * min(times)


def python(code: str, *arguments: str) -> list[float]:
    # An installed package has its byte code, so compiling is no part of the cost.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    output = subprocess.check_output([sys.executable, "-c", code, *arguments], env=environment)
    return [float(value) for value in output.split()]


def report_first_utterance(prose: str) -> None:
    sentence = "The quick brown fox jumps over the lazy dog. "
    bare = [word for word in prose.lower().split() if word.isalpha()]
    unstopped = " ".join((bare * (100_000 // len(bare) + 1))[:100_000])
    print("first utterance, warm (ms)")
    for name, text, ssml in (
        ("one word", "Hello", False),
        ("one sentence", sentence, False),
        ("the same, then 100,000 words", sentence + unstopped, False),
        ("the same, as SSML", f"<speak>{sentence}{unstopped}</speak>", True),
        ("100 words, no full stop", unstopped[:550], False),
        ("100,000 words, no full stop", unstopped, False),
        ("the same, as SSML", f"<speak>{unstopped}</speak>", True),
    ):
        print(f"  {name:32}{first_ms(text, ssml):8.3f}")


def report_long_strings(prose: str) -> None:
    rng = random.Random(0)
    bare = [word for word in prose.lower().split() if word.isalpha()]
    url = "".join(rng.choices(string.ascii_letters + string.digits + "/-_", k=20_000))
    letters = "".join(rng.choices(string.ascii_lowercase, k=50_000))
    print("long strings (ms)                    first     all  ten times as long")
    for name, make in (
        ("3,000 words, no full stop", lambda n: " ".join(bare[:3000] * n)),
        ("5,000-letter word, English", lambda n: letters[: 5000 * n]),
        ("5,000-letter word, Telugu", lambda n: "క" * 5000 * n),
        ("2,000-character URL", lambda n: "https://example.org/" + url[: 2000 * n - 20]),
    ):
        text = make(1)
        print(f"  {name:32}{first_ms(text):8.3f}{whole_ms(text):8.1f}{whole_ms(make(10)):8.1f}")


def report_files(prose: str, megabytes: float) -> None:
    print("prose from a file (MB, CPU s, s per MB, peak MB)")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "prose.txt")
        for size in (megabytes, megabytes / 10):
            count = int(size * 1e6)
            path.write_text((prose * (count // len(prose) + 1))[:count], "utf-8")
            seconds, peak_kb = python(READ_FILE, str(path))
            print(f"  {size:6.1f}{seconds:8.2f}{seconds / size:8.2f}{peak_kb / 1000:8.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prose", type=Path, default=DATA / "text" / "english-prose.txt")
    parser.add_argument("--megabytes", type=float, default=10)
    arguments = parser.parse_args()
    if not arguments.prose.is_file():
        parser.error(f"{arguments.prose}: no such file; give --prose FILE")
    prose = arguments.prose.read_text("utf-8")
    imports = statistics.median(python(IMPORT)[0] for _ in range(15))
    print(f"import of the reader: {1000 * imports:.2f} ms")
    report_first_utterance(prose)
    report_long_strings(prose)
    report_files(prose, arguments.megabytes)


if __name__ == "__main__":
    main()
