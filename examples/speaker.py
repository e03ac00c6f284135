"""Reads aloud and prints each word as it is heard. Some words speed up, pause or stop it."""

import sys
import time

import paluku

TEXT = "It can go faster in the middle of a sentence, then pause and go on, or stop before the end."


def follow(mark):
    word = TEXT[mark.start : mark.end]
    print(word, end=" ", flush=True)
    if word == "faster":
        speaker.rate = 1.6
    elif word == "pause":
        speaker.pause()
        time.sleep(0.7)
        speaker.resume()
    elif word == "stop":
        speaker.stop()
        speaker.say("Done.", on_end=lambda completed: print("\nDone."))


try:
    with paluku.Speaker(paluku.Voice.load("en")) as speaker:
        speaker.say(TEXT, word_marks=True, on_mark=follow)
except paluku.PalukuError as error:
    sys.exit(str(error))
