"""The private servers that the screen-reader benchmarks run against."""

import contextlib
import subprocess
import sys
import tempfile

from playback.sound_server import SoundServer
from speechd.dispatcher import Dispatcher

MODULES = ("espeak-ng", "paluku")
SINK_RATE = 48000  # as on a desktop: neither engine is spared the resampler


@contextlib.contextmanager
def sound_server(sample_rate=SINK_RATE, options=()):
    with (
        tempfile.TemporaryDirectory() as home,
        contextlib.closing(SoundServer(home, sample_rate, options)) as server,
    ):
        yield server


@contextlib.contextmanager
def dispatcher(server):
    install = [sys.executable, "-m", "paluku", "install", "speechd"]
    subprocess.run(install, env=server.environment, check=True, stdout=subprocess.DEVNULL)
    with Dispatcher(server) as started:
        offered = started.spd_say("-O").split()
        if missing := [module for module in MODULES if module not in offered]:
            sys.exit(f"Speech Dispatcher did not load {' and '.join(missing)}")
        yield started
