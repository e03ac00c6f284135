"""Sentences, streams, long strings and odd input."""

import itertools
import subprocess
import sys
import textwrap
import tracemalloc

import pytest

from paluku.errors import PalukuError
from paluku.text.lengths import fit
from paluku.text.reader import read
from paluku.text.units import MAX_UTTERANCE_PHONES, Utterance, Word
from text.reading import items, phone_count, said, sound, utterances, words

RAMBLE = "we walked along the river and then we sat down under a well-known tree by the old mill "


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("One cat. Two dogs! Three birds?", "one cat. | two dogs! | three birds?"),
        ("no stop", "no stop."),
        ('He said "go." She went.', "he said, go. | she went."),
        ("Dr. Rao came. He left.", "doctor rao came. | he left."),
        ("It is 3.5 now. Yes", "it is three point five now. | yes."),
        ("A title\n\nThe body", "a title. | the body."),
        ("A title\r\n \r\nThe body", "a title. | the body."),
        ("one\r\nline", "one line."),
        ("page\fnext", "page. | next."),
        ("\x1b[31mStop.\x1b[0m Go.\0 Now", "stop. | go. | now."),
        ("Stop.\u200e Go.", "stop. | go."),
    ],
)
def test_sentences(text, expected):
    assert said(text).replace(",", "") == expected.replace(",", "")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "  \n    "])
@pytest.mark.parametrize("width", [24, 38, 72])
def test_wrapping_and_line_endings_change_nothing(ending, width):
    text = f"Dr. Rao spoke. {RAMBLE * 9}at last. Then he left."
    assert sound(items(ending.join(textwrap.wrap(text, width)))) == sound(items(text))


@pytest.mark.parametrize(
    "first", ["Hello there. ", "Hello there.\n", "Really? ", "A title\n\n", "సరే। ", "Cats etc. T"]
)
def test_a_sentence_does_not_wait_for_more_text(first):
    def pieces():
        yield from first
        pytest.fail("the reader asked for more")

    assert isinstance(next(read(pieces(), "en")), Utterance)


@pytest.mark.parametrize("options", [{}, {"ssml": True}, {"spell": True}])
@pytest.mark.parametrize("piece", ["word ", "a", "క", "7"])
def test_endless_text_starts_after_a_bounded_amount(piece, options):
    pieces = itertools.repeat(piece, 1000)
    next(read(pieces, "en", **options))
    assert (1000 - len(list(pieces))) * len(piece) < 220


@pytest.mark.parametrize("ssml", [False, True])
def test_one_long_string_is_not_copied_or_scanned_ahead(ssml):
    text = "<speak>" * ssml + RAMBLE * 20_000
    next(read(text, "en", ssml=ssml))
    tracemalloc.start()
    try:
        next(read(text, "en", ssml=ssml))
        assert tracemalloc.get_traced_memory()[1] < 200_000 < len(text) / 8
    finally:
        tracemalloc.stop()


def test_a_long_sentence_is_cut_at_a_phrase():
    found = utterances(f"{RAMBLE.strip()}, " * 6 + "and slept.")
    assert len(found) > 2
    assert [item.words[-1].boundary for item in found] == [","] * (len(found) - 1) + ["."]
    assert all(item.words[-1].text == "mill" for item in found[:-1])


def test_with_no_punctuation_it_is_cut_before_a_function_word():
    found = utterances(RAMBLE * 12)
    assert all(item.words[0].word_class != "content" for item in found[1:])
    assert all(item.words[-1].boundary in ("", ",") for item in found[:-1])
    assert [w.text for item in found for w in item.words] == RAMBLE.replace("-", " ").split() * 12


@pytest.mark.parametrize(
    "text",
    ["క" * 5000, "ab" * 2500, "9" * 2000, "https://example.org/" + "-x7Qw" * 400, "🎉🙏" * 150],
)
def test_a_long_token_is_split_and_spoken(text):
    found = utterances(text)
    assert len(found) > 1
    assert max(map(phone_count, found)) <= MAX_UTTERANCE_PHONES
    assert found[0].words[0].start == 0 and found[-1].words[-1].end == len(text)


def test_a_long_telugu_word_keeps_its_syllables_whole():
    assert "".join(word.text for word in words("క్షే" * 500, "te")) == "క్షే" * 500
    assert all(word.text.startswith("క్షే") for word in words("క్షే" * 500, "te"))


def test_a_word_longer_than_an_utterance_loses_no_phone():
    word = Word("la" * 700, " - ".join(["l aa1"] * 700), boundary="?")
    found = fit(Utterance("en", [word]))
    assert max(map(phone_count, found)) <= MAX_UTTERANCE_PHONES
    assert " - ".join(item.words[0].pronunciation for item in found) == word.pronunciation
    assert [item.words[0].boundary for item in found] == ["", "", "", "?"]


def test_offsets_are_into_the_original_text():
    text = "\ufeffℋello  ﬁne\r\n  cafe\u0301, soft\xadware 12"
    written = [text[word.start : word.end] for word in words(text)]
    assert written == ["ℋello", "ﬁne", "cafe\u0301", "soft\xadware", "12"]


@pytest.mark.parametrize(
    ("odd", "plain"),
    [
        ("𝐛𝐨𝐥𝐝 ｗｉｄｅ ⓒⓐⓣ", "bold wide cat"),
        ("one\0two\x1b\ud800three\u200bfour", "one two three four"),
        ("room ４２ and ٤٢", "room 42 and 42"),
        ("\x1b[1;32mgreen\x1b[0m light", "green light"),
        ("a well-\nknown infor-\n  mation pro\u2010\ngram", "a well-known information pro-gram"),
        ("Ravi’s", "Ravi's"),
    ],
)
def test_odd_forms_read_as_the_plain_ones(odd, plain):
    assert sound(items(odd)) == sound(items(plain))


@pytest.mark.parametrize("language", ["en", "te", "hi"])
@pytest.mark.parametrize("text", ["", "\n\n\n", ". . .", "...", "?!", "\0\0"])
def test_text_with_nothing_to_say_completes(text, language):
    assert items(text, language) == []


@pytest.mark.parametrize("language", ["en", "te", "hi"])
def test_one_character_alone_is_always_named(language):
    for character in "a.,- \t\n\0ా్।\u200cя中€🎉\ud800\ue000\U0010ffff":
        for can_speak in (None, lambda code: False):
            assert words(character, language, can_speak=can_speak), ascii(character)


def test_a_lone_character_is_named_after_echo_and_in_markup():
    assert said(",\n") == said("<speak>,</speak>", ssml=True) == said(",") == "comma."
    assert words("a")[0].pronunciation == "ey1"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"text": "a", "language": "../en"}, "no language '../en'"),
        ({"text": "a", "language": "en", "punctuation": "lots"}, "none, some, most, all"),
        ({"text": b"a", "language": "en"}, "not bytes"),
        ({"text": "a", "language": "en", "dictionary": "/no/such/file"}, "/no/such/file"),
    ],
)
def test_bad_settings_are_refused_at_the_call(options, cause):
    with pytest.raises(PalukuError, match=cause):
        read(**options)


def test_a_plain_sentence_loads_only_what_it_needs():
    code = "import sys; from paluku.text.reader import read; list(read('Hello there.', 'en'));"
    result = subprocess.run(
        [sys.executable, "-c", code + "print(*sys.modules)"], capture_output=True, check=True
    )
    loaded = set(result.stdout.decode().split())
    assert "paluku.languages.en" in loaded
    unused = ("text.ssml", "text.dictionary", "text.cleaning", "text.naming", "languages.te")
    assert not loaded & {"numpy", *(f"paluku.{name}" for name in unused)}
