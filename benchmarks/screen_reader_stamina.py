"""Many interruptions, and long playback on a busy machine."""

import contextlib
import multiprocessing
import os
import random
import subprocess
import sys
import time

import numpy as np
from screen_reader_rig import MODULES, dispatcher, sound_server

import paluku
from speechd.dispatcher import Events

KEY_REPEAT_S = 0.03
SENTENCES = (
    "The night train was late again, so we shared a flask of tea on the platform. ",
    "By the time it came, nobody could remember who had the tickets. ",
    "Had the porter taken them, or were they still on the kitchen table? ",
)
# Each label, with a module or a route, and the buffer in ms where it is not the default.
PLAYERS = {
    "espeak-ng in Speech Dispatcher": ("espeak-ng", None),
    "sd_paluku": ("paluku", None),
    "sd_paluku, AudioPulseMinLength 100": ("paluku", 100),
    "Speaker through PyAudio": ("PyAudio", None),
    "Speaker through paplay": ("paplay", None),
    "Speaker through PyAudio, buffer_ms=200": ("PyAudio", 200),
}
CHARACTERS_PER_SECOND = 30  # more than any engine reads, so that the text outlasts the run


def measure_cycles(count):
    print("| | Cycles | Seconds | Hung | Without one closing event | MB at 10% | At the end |")
    print("|---|---|---|---|---|---|---|")
    for module in reversed(MODULES):
        with (
            sound_server() as server,
            dispatcher(server) as running,
            server.record() as recording,
            contextlib.closing(running.connect(module)) as client,
        ):
            process = running.module_process("paluku" if module == "paluku" else "sd_espeak-ng")
            events, generator = Events(client), random.Random(0)
            messages, memory_mb = [], []
            start = time.monotonic()
            for index in range(count):
                reply = client.speak(f"Line {index}. {generator.choice(SENTENCES)}")
                messages.append(int(reply[2][0]))
                time.sleep(generator.uniform(0, KEY_REPEAT_S))
                client.cancel()
                if index in (count // 10, count - 1):
                    memory_mb.append(process.memory_info().rss / 1e6)
            seconds = time.monotonic() - start
            position = len(recording.settle(1))
            client.speak("Still here")
            try:
                recording.wait_for_sound(position)
                hung = "no"
            except TimeoutError:
                hung = "yes"
            lost = sum(events.closed[message] != 1 for message in messages)
            print(
                f"| {module} | {count} | {seconds:.0f} | {hung} | {lost}"
                f" | {memory_mb[0]:.1f} | {memory_mb[-1]:.1f} |",
                flush=True,
            )


def _speak_directly(variables, route, buffer_ms, text):
    from paluku.sinks import device

    os.environ.update(variables)
    device.ROUTES = [each for each in device.ROUTES if each.name == route]
    options = {"buffer_ms": buffer_ms} if buffer_ms else {}
    with paluku.Speaker(paluku.Voice.load("en"), **options) as speaker:
        speaker.say(text)


def _underruns(server):
    """PulseAudio's own count of the times that a stream had nothing for the sink."""
    return server.log.read_bytes().count(b"Implicit underrun of")


def _is_unbroken(heard, voice, text):
    """Whether the recording is the synthesis, sample for sample."""
    heard, made = np.trim_zeros(heard, "f"), bytearray()
    for chunk in voice.stream(text):
        made += chunk.pcm
        if len(made) > 2 * (len(heard) + voice.sample_rate):
            break
    return np.array_equal(heard, np.trim_zeros(np.frombuffer(made, np.int16), "f")[: len(heard)])


def measure_endurance(seconds, load_nice, loops):
    """The players run at once, each on a sink of its own."""
    voice = paluku.Voice.load("en")
    text = "".join(SENTENCES)
    text *= int((seconds + 30) * CHARACTERS_PER_SECOND / len(text))
    players = {}
    with contextlib.ExitStack() as stack:
        for label, (name, buffer_ms) in PLAYERS.items():
            server = stack.enter_context(sound_server(voice.sample_rate, ["--log-level=debug"]))
            recording = stack.enter_context(server.record())
            if name in MODULES:
                running = stack.enter_context(dispatcher(server, buffer_ms))
                stack.enter_context(contextlib.closing(running.connect(name))).speak(text)
            else:
                child = multiprocessing.get_context("spawn").Process(
                    target=_speak_directly, args=(server.variables, name, buffer_ms, text)
                )
                child.start()
                stack.callback(child.join)
                stack.callback(child.kill)
            recording.wait_for_sound()
            players[label] = server, recording
        before = {name: _underruns(server) for name, (server, _) in players.items()}
        for _ in range(os.cpu_count() if loops is None else loops):
            spin = ["nice", "-n", str(load_nice), sys.executable, "-c", "while True: pass"]
            stack.callback(stack.enter_context(subprocess.Popen(spin)).kill)
        time.sleep(seconds)
        load = os.getloadavg()[1 if seconds > 300 else 0]
        results = {
            name: (_underruns(server) - before[name], recording.position)
            for name, (server, recording) in players.items()
        }
        for name, (_, recording) in players.items():
            recording.wait_for_sound(results[name][1])  # raises if it has fallen silent
    print(f"| {seconds:g} s, load average {load:.1f} | Underruns | Every sample as synthesised |")
    print("|---|---|---|")
    for label, (underruns, position) in results.items():
        heard = players[label][1].samples()[:position]
        exact = "" if "espeak" in label else ("no", "yes")[_is_unbroken(heard, voice, text)]
        print(f"| {label} | {underruns} | {exact} |")
