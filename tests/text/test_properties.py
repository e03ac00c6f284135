"""Seeded properties of the reader, over text built to be awkward."""

import random
import unicodedata

import pytest

from paluku import languages
from paluku.text.units import MAX_UTTERANCE_PHONES, WORD_CLASSES, Utterance
from text.reading import everything, items, mark_names, phone_count, sound, words

LANGUAGES = ("en", "te", "hi")
PROSE = [
    *[
        "the",
        "cat",
        "and",
        "of",
        "in",
        "sat",
        "Dr.",
        "St.",
        "e.g.",
        "etc.",
        "U.S.",
        "No.",
        "A.",
        "well-",
        "known",
        "don’t",
        "camelCase",
        "I",
        "a",
    ],
    *[
        "12",
        "3.14",
        "1,25,000",
        "7,,8",
        "1.2.3",
        "$5",
        "10:30",
        "3rd",
        "౪౫",
        "४५",
        "٤٥",
        "₹250",
        "km",
        "Rs.",
        "x@y.org",
        "/a/b",
    ],
    *[
        "తెలుగు",
        "డా.",
        "బస్\u200cలో",
        "క",
        "ా",
        "్",
        "नमस्ते",
        "है।",
        "क़",
        "Привет",
        "中文。",
        "π",
        "ℋi",
        "ﬁn",
        "é",
        "🙏🏽",
        "👩\u200d💻",
        "©",
    ],
    *".,;:!?…।\"')(-—*#&<>",
    *[". ", "? ", ", ", "\n", "\r\n", "\n\n", "\r", "\t", "  ", "\xa0", "\f", "-\n"],
    *["\0", "\x1b", "\ud800", "\ufeff", "\u200b", "\u200d", "\xad", "\ue000", "\ufffc"],
    *[" "] * 40,
]
MARKUP = [
    *[
        "<speak>",
        "</speak>",
        "<p>",
        "</p>",
        "<s>",
        "</s>",
        "<break/>",
        "</prosody>",
        "<emphasis>",
        "</emphasis>",
    ],
    *[
        "</say-as>",
        "</sub>",
        "</phoneme>",
        "</voice>",
        "</lang>",
        "<br>",
        "<desc>",
        "</desc>",
        "<!--",
        "-->",
        "<?",
        "?>",
    ],
    *[
        "<![CDATA[",
        "]]>",
        "&amp;",
        "&lt;",
        "&#65;",
        "&#x0c15;",
        "&bad;",
        "&#",
        "</",
        "<a",
        '="',
        "='",
        "<!DOCTYPE",
        "[",
        "]",
    ],
    '<break time="20ms"/>',
    '<prosody rate="fast" pitch="+2st">',
    '<say-as interpret-as="characters">',
    '<say-as interpret-as="key">',
    '<say-as interpret-as="date" format="dmy">',
    '<say-as interpret-as="digits">',
    '<sub alias="so > on">',
    '<phoneme ph="ˈhɛloʊ">',
    '<phoneme ph="!">',
    '<voice name="other">',
    '<lang xml:lang="te-IN">',
    *['<mark name="m"/>'] * 8,
]


def awkward_text(rng, parts=PROSE):
    if rng.random() < 0.3:  # one long sentence
        parts = [part for part in parts if not set(part) & set(".!?…।\n\f")]
    return "".join(rng.choices(parts, k=rng.choice((1, 3, 12, 60, 250))))


def any_unicode(rng):
    tops = (0x80, 0x250, 0xD00, 0x3000, 0x10000, 0x20000, 0x110000)
    return "".join(chr(rng.randrange(rng.choice(tops))) for _ in range(rng.choice((1, 2, 9, 70))))


def any_settings(rng):
    voices = rng.choice((LANGUAGES, LANGUAGES, ()))
    return {
        "language": rng.choice(LANGUAGES),
        "spell": rng.random() < 0.1,
        "punctuation": rng.choice(("none", "none", "none", "some", "most", "all")),
        "can_speak": voices.__contains__,
    }


def any_cutting(rng, text):
    size = rng.choice((1, 3, 40))
    start = 0
    while start < len(text):
        end = start + rng.randint(0, size)
        yield text[start:end]
        start = end


def assert_speakable(found, text, settings):
    for utterance in found:
        if not isinstance(utterance, Utterance):
            continue
        code = utterance.language
        assert code == settings["language"] or settings["can_speak"](code)
        phones = languages.load(code).phones.ipa
        assert 0 < phone_count(utterance) <= MAX_UTTERANCE_PHONES
        for word in utterance.words:
            assert word.pronunciation and word.word_class in WORD_CLASSES
            assert all(p == "-" or p.rstrip("012") in phones for p in word.pronunciation.split())
            assert word.boundary in ("", ",", ".", "!", "?")
            assert 0 <= word.start < word.end <= len(text)


@pytest.mark.parametrize("seed", range(3))
def test_any_unicode_string_gives_speakable_utterances(seed):
    rng = random.Random(seed)
    for _ in range(150):
        text, settings = any_unicode(rng), any_settings(rng)
        assert_speakable(items(text, ssml=rng.random() < 0.2, **settings), text, settings)


@pytest.mark.parametrize("ssml", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_any_cutting_gives_the_same_items(seed, ssml):
    rng = random.Random(seed)
    for _ in range(120):
        text, settings = awkward_text(rng, PROSE + MARKUP * ssml), any_settings(rng)
        whole = items(text, ssml=ssml, **settings)
        assert_speakable(whole, text, settings)
        cut = items(any_cutting(rng, text), ssml=ssml, **settings)
        assert everything(cut) == everything(whole), ascii(text)


@pytest.mark.parametrize("seed", range(2))
def test_marks_anywhere_come_once_in_order_and_change_no_sound(seed):
    rng = random.Random(seed)
    for _ in range(100):
        text, settings = awkward_text(rng), any_settings(rng)
        parts = [part.replace("&", "&amp;").replace("<", "&lt;") for part in any_cutting(rng, text)]
        marked = "".join(f'{part}<mark name="{n}"/>' for n, part in enumerate(parts))
        found = items(marked, ssml=True, **settings)
        assert mark_names(found) == [str(n) for n in range(len(parts))], ascii(marked)
        assert sound(found) == sound(items(parts, ssml=True, **settings)), ascii(marked)


@pytest.mark.parametrize("seed", range(2))
def test_every_digit_is_within_a_spoken_word(seed):
    rng = random.Random(seed)
    for _ in range(120):
        text, settings = awkward_text(rng), any_settings(rng)
        spoken = {i for word in words(text, **settings) for i in range(word.start, word.end)}
        digits = {i for i, c in enumerate(text) if unicodedata.category(c) == "Nd"}
        assert digits <= spoken, ascii(text)


@pytest.mark.parametrize("language", LANGUAGES)
def test_changing_any_digit_changes_the_speech(language):
    rng = random.Random(language)
    parts = [*"123456789" * 3, *",.,. :/-", " ", "Привет", "తెలుగు", "word", "😀", "\n", "\0"]
    for _ in range(100):
        text = "".join(rng.choices(parts, k=rng.choice((4, 12, 90)))) + "5"
        index = rng.choice([i for i, c in enumerate(text) if c.isdigit()])
        other = text[:index] + str(int(text[index]) % 9 + 1) + text[index + 1 :]
        assert sound(items(text, language)) != sound(items(other, language)), (text, other)


def test_no_state_outlives_an_utterance():
    rng = random.Random(0)
    probe = "Hello తెలుగు, 12 नमस्ते world."
    for _ in range(100):
        noise, settings = rng.choice((any_unicode, awkward_text))(rng), any_settings(rng)
        settings["spell"] = False
        expected = sound(items(probe, **settings))
        assert sound(items(f"{noise}\n\n{probe}", **settings))[-len(expected) :] == expected
        assert sound(items(probe, **settings)) == expected
