"""Speaks text that arrives in pieces, as from a language model, and times every word."""

import wave

import paluku

TEXT = "Each sentence is spoken as soon as it is complete. Scripts can mix: नमस्ते, నమస్కారం."


def tokens():
    for start in range(0, len(TEXT), 4):
        yield TEXT[start : start + 4]


voice = paluku.Voice.load("en")
with wave.open("stream.wav", "wb") as file:
    file.setparams((1, 2, voice.sample_rate, 0, "NONE", ""))
    for chunk in voice.stream(tokens(), rate=1.2, word_marks=True):
        file.writeframes(chunk.pcm)
        for mark in chunk.marks:
            print(f"{mark.sample / voice.sample_rate:5.2f} s  {TEXT[mark.start : mark.end]}")
print("Wrote stream.wav")
