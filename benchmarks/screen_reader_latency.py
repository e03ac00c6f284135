"""From a request to its first audible sample, and from a stop to the last one."""

import bisect
import contextlib
import os
import random
import string
import time
from collections import defaultdict

import numpy as np
from screen_reader_rig import MODULES, dispatcher, sound_server

import paluku

AUDIBLE = 328  # -40 dB of full scale
WORDS = (
    "OK", "Cancel button", "File", "Edit", "Save as", "checked", "link", "heading level two",
    "blank", "Terminal", "Search", "Documents", "not selected", "Inbox", "Yes", "No", "Page down",
    "toggle button", "Volume", "Quit",
)  # fmt: skip
# Vowels and sonorants only, so that a stop falls in sound and not in a pause.
PARAGRAPH = "We were all in a yellow room only a mile away, and no one knew where Emily lay. " * 20
KINDS = ("letter", "word", "paragraph")


class ThroughDispatcher:
    def __init__(self, client):
        self.say, self.spell, self.stop = client.speak, client.char, client.cancel


class ThroughSpeaker:
    def __init__(self, speaker):
        self.say, self.stop = speaker.say, speaker.stop
        self.spell = lambda character: speaker.say(character, spell=True)


def time_of(recording, sample):
    """When the sink played `sample`. A piece of the recording can come late but not early, so
    the earliest of its neighbours sets the clock."""
    index = bisect.bisect(recording.arrivals, sample, key=lambda arrival: arrival[1])
    nearby = recording.arrivals[max(index - 20, 0) : index + 20]
    return min(when + (sample - count) / recording.sample_rate for when, count in nearby)


def trial(engine, kind, text, recording, generator):
    """Seconds to sound, and to silence; the latter is None if the stop came in a quiet moment."""
    time.sleep(generator.uniform(0, 0.01))  # out of step with the sink's blocks
    start = recording.position
    asked = time.monotonic()
    (engine.spell if kind == "letter" else engine.say)(text)
    time.sleep(generator.uniform(0.3, 0.5) if kind == "paragraph" else 0.1)
    recording.wait_for_sound(start, AUDIBLE)
    stopped = time.monotonic()
    engine.stop()
    time.sleep(0.08)  # asleep, so as to take no core from the servers
    recording.wait_for_silence(0.08)
    audible = start + np.flatnonzero(abs(recording.samples(start)) > AUDIBLE)
    to_silence = time_of(recording, audible[-1]) - stopped
    return time_of(recording, audible[0]) - asked, to_silence if to_silence > 0 else None


def measure_latency(trials):
    generator = random.Random(0)
    results_ms = defaultdict(lambda: defaultdict(list))
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(sound_server())
        running = stack.enter_context(dispatcher(server))
        recording = stack.enter_context(server.record(latency_ms=4))
        engines = {
            module: ThroughDispatcher(
                stack.enter_context(contextlib.closing(running.connect(module)))
            )
            for module in MODULES
        }
        os.environ.update(server.variables)
        speaker = stack.enter_context(paluku.Speaker(paluku.Voice.load("en")))
        engines["Speaker"] = ThroughSpeaker(speaker)
        time.sleep(1)
        for name, engine in engines.items():
            first_s = trial(engine, "letter", "a", recording, generator)[0]
            print(f"First key after start, {name}: {1000 * first_s:.1f} ms")
        for index in range(trials):
            texts = string.ascii_lowercase[index % 26], WORDS[index % len(WORDS)], PARAGRAPH
            for kind, text in zip(KINDS, texts, strict=True):
                for name in generator.sample(list(engines), len(engines)):
                    to_sound, to_silence = trial(engines[name], kind, text, recording, generator)
                    results_ms[f"{kind} to sound"][name].append(1000 * to_sound)
                    if kind == "paragraph" and to_silence:
                        results_ms["stop to silence"][name].append(1000 * to_silence)
    print(f"\n| ms, {trials} trials | espeak-ng | sd_paluku | Ratio | Speaker |")
    print("|---|---|---|---|---|")
    for row, by_engine in results_ms.items():
        for label, percent in (("median", 50), ("99th percentile", 99)):
            peer, ours, direct = (np.percentile(by_engine[name], percent) for name in engines)
            print(
                f"| {row}, {label} | {peer:.1f} | {ours:.1f} | {ours / peer:.2f} | {direct:.1f} |"
            )
