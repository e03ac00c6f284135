"""Speaks a sentence, or writes it to a WAV file where there is no sound device."""

import paluku
from paluku.sinks.device import play
from paluku.sinks.output import NoDeviceError
from paluku.sinks.wav import write_wav

TEXT = "Hello, this is Paluku. My voice is a hidden Markov model, and it fits in a megabyte."

voice = paluku.Voice.load("en")
print(TEXT)
try:
    play((chunk.pcm for chunk in voice.stream(TEXT)), voice.sample_rate)
except NoDeviceError as error:
    write_wav("demo.wav", [voice.synthesize(TEXT)], voice.sample_rate)
    print(f"Wrote demo.wav instead of playing it: {error}")
