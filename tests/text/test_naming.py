"""Spelling, key names and punctuation levels."""

import pytest

from text.reading import said, utterances, words


def key(name, language="en"):
    return said(f'<say-as interpret-as="key">{name}</say-as>', language, ssml=True)


def plainly(text, **options):
    return " ".join(word.text.lower() for word in words(text, **options))


def test_spelling_names_every_character_in_place():
    text = "a b,  7"
    assert plainly(text, spell=True) == "a space b comma space space seven"
    assert [word.start for word in words(text, spell=True)] == list(range(len(text)))
    assert said("ab\r\n", spell=True) == said("ab", spell=True) == "a, b."


def test_capitals_are_spelled_at_a_higher_pitch():
    found = words("aAa", spell=True)
    assert [word.prosody.pitch for word in found] == [0, 4, 0]
    assert {word.pronunciation for word in found} == {"ey1"}


def test_markup_can_change_the_pitch_of_one_spelled_letter():
    text = '<say-as interpret-as="characters">a<prosody pitch="+2st">a</prosody>a</say-as>'
    assert [word.prosody.pitch for word in words(text, ssml=True)] == pytest.approx([0, 2, 0])


def test_spelling_switches_language_and_names_signs():
    assert [item.language for item in utterances("aకా", spell=True)] == ["en", "te"]
    assert {word.start for word in words("క్ష\u200c।", "te", spell=True)} == set(range(5))


def test_a_full_stop_that_is_spelled_ends_no_sentence():
    text = 'type <say-as interpret-as="characters">a. b</say-as> now'
    assert len(utterances(text, ssml=True)) == 1


def test_keys():
    assert key("control_alt_delete") == key("Ctrl+Alt+Delete") == "control alt delete."
    assert key("shift_+") == "shift plus."
    assert key("f5") == said("F5")
    assert key("kp-enter") == "keypad enter."
    assert key("no-such-key") == "no such key."
    assert key("_") == said("_")


@pytest.mark.parametrize("language", ["te", "hi"])
def test_keys_are_named_in_the_voice_s_language(language):
    assert not key("enter", language).isascii()


@pytest.mark.parametrize(
    ("level", "named"), [("none", ""), ("some", "*"), ("most", "(*);"), ("all", ",(*);.")]
)
def test_punctuation_levels(level, named):
    text = "Yes, (one * two); no."
    found = {text[word.start] for word in words(text, punctuation=level)}
    assert {mark for mark in found if not mark.isalpha()} - {"*"} == set(named) - {"*"}
    assert "*" in found or level == "none"


def test_named_punctuation_leaves_numbers_and_apostrophes_whole():
    text = "don't pay $1,200.50 or -5%"
    assert plainly(text, punctuation="all") == plainly(text)


def test_named_punctuation_still_shapes_the_sentence():
    assert said("Yes, you? No", punctuation="all") == "yes comma, you question mark? | no."


def test_a_row_of_marks_is_counted():
    assert plainly("-" * 30, punctuation="most") == "thirty " + plainly("-")


def test_telugu_punctuation_is_named_only_on_request():
    assert said("అవును, సరే।", "te") == "అవును, సరే."
    (utterance,) = utterances("అవును, సరే।", "te", punctuation="all")
    assert {word.start for word in utterance.words} == {0, 5, 7, 10}
