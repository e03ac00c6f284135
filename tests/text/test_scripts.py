"""Mixed scripts within one stream."""

import warnings

import pytest

from paluku.text.notices import TextWarning
from paluku.text.reader import read
from text.reading import said, utterances, words


def written(text, language, **options):
    return [
        (item.language, text[item.words[0].start : item.words[-1].end])
        for item in utterances(text, language, **options)
    ]


@pytest.mark.parametrize(
    ("text", "language", "expected"),
    [
        ("Open తెలుగు file", "en", [("en", "Open"), ("te", "తెలుగు"), ("en", "file")]),
        ("Wi-Fiని", "te", [("en", "Wi-Fi"), ("te", "ని")]),
        ("నమస్తే नमस्ते", "en", [("te", "నమస్తే"), ("hi", "नमस्ते")]),
        ("45", "te", [("te", "45")]),
        ("౪౫", "en", [("te", "౪౫")]),
        ("Page 45", "te", [("en", "Page 45")]),
        ("పేజీ 45", "en", [("te", "పేజీ 45")]),
        ("Open 3 ఫైళ్లు", "te", [("en", "Open"), ("te", "3 ఫైళ్లు")]),
        ("Open 3 ఫైళ్లు", "en", [("en", "Open 3"), ("te", "ఫైళ్లు")]),
        ("born 1947లో", "en", [("en", "born"), ("te", "1947లో")]),
        ("mp3 పాట", "te", [("en", "mp3"), ("te", "పాట")]),
        ("దూరం 5 km ఉంది", "te", [("te", "దూరం 5 km ఉంది")]),
        ("ఇది 30°C వేడి", "te", [("te", "ఇది 30°C వేడి")]),
        ("సరే 🙏🏽 సరే", "te", [("te", "సరే"), ("en", "🙏🏽"), ("te", "సరే")]),
    ],
)
def test_each_part_goes_to_its_language(text, language, expected):
    assert written(text, language) == expected


def test_only_the_last_fragment_ends_the_sentence():
    assert said("Open తెలుగు, now") == "open | తెలుగు, | now."
    assert [item.words[-1].boundary for item in utterances("Is it 🎉 తెలుగు 🎉?")] == ["", "", "?"]
    assert utterances("Ask Dr. రావు")[0].words[-1].boundary in ("", ",")


def test_punctuation_between_scripts_is_a_pause_only():
    assert said("🎉, 🎉", "te") == said("🎉, 🎉", "en")
    assert said("yes। no") == "yes. | no."


def test_a_script_with_no_voice_is_announced_and_warned_about_once_a_stream():
    text = "Say привет мир now. Then пока. And తెలుగు."
    for _ in range(2):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            found = list(read(text, "en", can_speak=lambda code: False))
        assert [warning.category for warning in caught] == [TextWarning] * 2
        assert "Cyrillic" in str(caught[0].message) and "Telugu" in str(caught[1].message)
    assert [word.text.lower() for word in found[0].words] == ["say", "cyrillic", "text", "now"]
    assert text[found[0].words[1].start : found[0].words[1].end] == "привет мир"


def test_digits_in_unreadable_text_are_still_read():
    assert said("дом 12 дом") == "cyrillic text twelve cyrillic text."
    assert said("౪౫", can_speak=lambda code: False) == said("45")


def test_a_voice_without_english_signals_latin_and_emoji():
    for text in ("సరే file", "సరే 🎉"):
        found = utterances(text, "te", can_speak=lambda code: False)
        assert [item.language for item in found] == ["te"]
        assert found[0].words[-1].end == len(text)


def test_a_lone_greek_letter_is_a_symbol():
    assert "pi" in [word.text for word in words("two π radians")]
