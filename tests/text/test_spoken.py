"""Marks, breaks, pieces and mixed text, all the way to samples."""

import itertools
import warnings
from array import array

import pytest

import paluku
from paluku.text.notices import TextWarning


@pytest.fixture(scope="module")
def voice():
    return paluku.Voice.load("en")


def speak(voice, text, **options):
    chunks = list(voice.stream(text, **options))
    pcm = b"".join(chunk.pcm for chunk in chunks)
    return array("h", pcm), [mark for chunk in chunks for mark in chunk.marks]


def test_marks_come_once_in_order_and_change_no_sample(voice):
    text = "Go. Dr. Rao saved 1,250 files, then left."
    marked = "".join(f'{character}<mark name="{n}"/>' for n, character in enumerate(text))
    samples, marks = speak(voice, marked, ssml=True)
    assert samples == speak(voice, text)[0]
    assert [mark.name for mark in marks] == [str(n) for n in range(len(text))]
    places = [mark.sample for mark in marks]
    assert places == sorted(places) and 0 < places[0] < places[-1] == len(samples)


def test_a_mark_is_at_the_start_of_its_word(voice):
    text = 'one <mark name="m"/>two three'
    marks = {mark.name: mark for mark in speak(voice, text, ssml=True, word_marks=True)[1]}
    assert marks["one"].sample < marks["m"].sample == marks["two"].sample < marks["three"].sample
    assert text[marks["two"].start : marks["two"].end] == "two"


def test_marks_on_blank_lines(voice):
    text = "".join(f'\n<mark name="{n}"/>' for n in range(20))
    samples, marks = speak(voice, text, ssml=True)
    assert not samples and [(m.name, m.sample) for m in marks] == [(str(n), 0) for n in range(20)]


def test_an_opening_break_survives(voice):
    samples, _ = speak(voice, '<break time="400ms"/>go', ssml=True)
    assert samples == array("h", [0] * round(0.4 * voice.sample_rate)) + speak(voice, "go")[0]


def test_pieces_give_the_same_samples(voice):
    text = "It costs $3.50, Dr. Rao said.\r\nReally? Yes."
    assert speak(voice, iter(text))[0] == speak(voice, text)[0]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("Open తెలుగు file", ["Open", "తెలుగు", "file"]),
        ("say नमस्ते or привет now", ["say", "नमस्ते", "or", "привет", "now"]),
    ],
)
def test_every_script_is_heard_in_one_stream(voice, text, tokens):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TextWarning)
        samples, marks = speak(voice, text, word_marks=True)
    assert [text[mark.start : mark.end] for mark in marks] == tokens
    edges = [*(mark.sample for mark in marks), len(samples)]
    for start, end in itertools.pairwise(edges):
        assert max(samples[start:end]) > 1000


def test_odd_text_leaves_no_trace_on_the_next(voice):
    before = speak(voice, "hello")[0]
    with pytest.warns(TextWarning, match="Cherokee"):
        assert speak(voice, "ᏣᎳᎩ ℋi \0\ud800 🙏🏽🎉 ##### " + "z" * 300)[0]
    assert speak(voice, "hello")[0] == before
