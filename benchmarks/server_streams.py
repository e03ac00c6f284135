"""Whether each of many simultaneous server streams stays ahead of real time.

    python benchmarks/server_streams.py [--streams 100] [--words 150] [--voice en] [--prose FILE]

Starts its own servers on loopback. All requests leave at once, each with different prose, and are
read as fast as they come. A stream is ahead if a player that starts at its first audio never runs
dry. The clients share the machine with the server. Exits 1 if any stream falls behind.
"""

from __future__ import annotations

import argparse
import asyncio
import itertools
import os
import statistics
import subprocess
import sys
import time
from collections.abc import AsyncIterator
from pathlib import Path
from urllib.parse import urlsplit

import aiohttp
import psutil
from wyoming.client import AsyncTcpClient
from wyoming.tts import SynthesizeChunk, SynthesizeStart, SynthesizeStop

DATA = Path(os.environ.get("PALUKU_DATA", Path(__file__).parents[2] / "shared" / "data"))
TIME_LIMIT_SECONDS = 300  # for each kind of request


async def wyoming_blocks(url: str, text: str) -> AsyncIterator[float]:
    """The seconds of audio in each block. The text goes word by word, as from a language model."""
    address = urlsplit(url)
    async with AsyncTcpClient(address.hostname, address.port) as client:
        await client.write_event(SynthesizeStart().event())
        for word in text.split():
            await client.write_event(SynthesizeChunk(f"{word} ").event())
        await client.write_event(SynthesizeStop().event())
        while (event := await client.read_event()) and event.type != "error":
            if event.type == "synthesize-stopped":
                return
            if event.type == "audio-chunk":
                yield len(event.payload) / 2 / event.data["rate"]
        raise RuntimeError(f"the stream was cut short: {event}")


async def http_blocks(url: str, text: str, audio_format: str) -> AsyncIterator[float]:
    request = {"input": text, "response_format": audio_format}
    async with aiohttp.request("POST", f"{url}/audio/speech", json=request) as response:
        response.raise_for_status()
        rate = 24000
        if audio_format == "wav":
            rate = int.from_bytes((await response.content.readexactly(44))[24:28], "little")
        async for pcm in response.content.iter_any():
            yield len(pcm) / 2 / rate


async def follow(blocks: AsyncIterator[float], start: float) -> tuple[float, float, float, float]:
    """Seconds: to the first audio, the least that a player had left, of audio, and to the end."""
    first = now = audio = 0.0
    least_left = float("inf")
    async for seconds in blocks:
        now = time.perf_counter() - start
        if audio:
            least_left = min(least_left, audio - (now - first))
        else:
            first = now
        audio += seconds
    return first, least_left, audio, now


async def load(url: str, audio_format: str, texts: list[str]) -> list[tuple[float, ...]]:
    streams = [
        http_blocks(url, text, audio_format) if audio_format else wyoming_blocks(url, text)
        for text in texts
    ]
    start = time.perf_counter()
    async with asyncio.timeout(TIME_LIMIT_SECONDS):
        return await asyncio.gather(*(follow(stream, start) for stream in streams))


def measure(protocol: str, audio_format: str, texts: list[str], voice: str) -> bool:
    command = [sys.executable, "-m", "paluku", "serve", protocol, "--port", "0", "-v", voice]
    command += ["--max-connections", str(len(texts))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            greeting = server.stdout.readline() or sys.exit("the server did not start")
            process = psutil.Process(server.pid)
            cpu_before = sum(process.cpu_times()[:2])
            results = asyncio.run(load(greeting.split()[-1], audio_format, texts))
            cpu_seconds = sum(process.cpu_times()[:2]) - cpu_before
            status = Path(f"/proc/{server.pid}/status").read_text()
        finally:
            server.terminate()
    first, least_left, audio, end = zip(*results, strict=True)
    ahead = sum(seconds > 0 for seconds in least_left)
    slowest = min(a / e for a, e in zip(audio, end, strict=True))
    peak_mb = int(status.partition("VmHWM:")[2].split()[0]) / 1024
    print(
        f"{protocol + ' ' + audio_format:10}{ahead:>5}/{len(texts):<4}{slowest:>8.1f}x"
        f"{1000 * min(least_left):>10.0f} ms"
        f"{1000 * statistics.median(first):>8.0f} /{1000 * max(first):>5.0f} ms"
        f"{sum(audio) / cpu_seconds:>13.0f}{peak_mb:>8.0f} MB"
    )
    return ahead == len(texts)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--streams", type=int, default=100)
    parser.add_argument("--words", type=int, default=150, help="in each stream")
    parser.add_argument("--voice", default="en")
    parser.add_argument("--prose", type=Path, default=DATA / "text" / "english-prose.txt")
    arguments = parser.parse_args()
    if not arguments.prose.is_file():
        parser.error(f"no {arguments.prose}; give --prose FILE")
    words = itertools.cycle(arguments.prose.read_text(encoding="utf-8").split())
    texts = [" ".join(itertools.islice(words, arguments.words)) for _ in range(arguments.streams)]
    print(f"{'':13}ahead   slowest   least left  first: median/max  audio s/CPU s   peak")
    kinds = ("wyoming", ""), ("http", "wav"), ("http", "pcm")
    results = [measure(*kind, texts, arguments.voice) for kind in kinds]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
