"""The private servers that the screen-reader benchmarks run against."""

import contextlib
import subprocess
import sys
import tempfile

from playback.sound_server import SoundServer
from speechd.dispatcher import SYSTEM_CONFIG, Dispatcher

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
def dispatcher(server, buffer_ms=None):
    """With the system's settings, but for `buffer_ms`."""
    if buffer_ms:
        config = server.folder / ".config/speech-dispatcher/speechd.conf"
        config.parent.mkdir(parents=True)
        config.write_text(f'Include "{SYSTEM_CONFIG}"\nAudioPulseMinLength {buffer_ms}\n')
    install = [sys.executable, "-m", "paluku", "install", "speechd"]
    subprocess.run(install, env=server.environment, check=True, stdout=subprocess.DEVNULL)
    with Dispatcher(server) as started:
        offered = started.spd_say("-O").split()
        if missing := [module for module in MODULES if module not in offered]:
            sys.exit(f"Speech Dispatcher did not load {' and '.join(missing)}")
        yield started
