"""The user's dictionary."""

import pytest

from paluku.errors import PalukuError
from paluku.text import dictionary
from text.reading import said, words

ENTRIES = """# my words
"GIF"\t"jif"
New York = the big apple
New = old
C++ = see plus plus
-> = then
approx. = roughly
Wi-Fi\tవైఫై
Paluku = /p ah1 l uw0 k uw0/
Nguyen = /wɪn/
కల = /k aa l aa/
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        path = tmp_path / "words.txt"
        path.write_bytes(text.encode(encoding))
        return dictionary.load(path)

    return load


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("a gif, the GIF’s size, gifts", "a jif, the jif's size, gifts"),
        ("New\nYork is new", "the big apple is old"),
        ("C++ one->two", "see plus plus one then two"),
        ("approx. ten", "roughly ten"),
        ("Wi-Fiని", "వైఫైని"),
    ],
)
def test_respellings(load, text, meant):
    assert said(text, dictionary=load(ENTRIES)) == said(meant)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_phones_and_ipa(load, encoding):
    found = words("PALUKU nguyen కల", dictionary=load(ENTRIES.replace("\n", "\r\n"), encoding))
    expected = ["p ah1 - l uw0 - k uw0", "w ih1 n", "k aa1 - l aa0"]
    assert [word.pronunciation for word in found] == expected


def test_a_respelling_keeps_the_offsets_of_what_was_written(load):
    found = words("in New York", dictionary=load(ENTRIES))
    assert [(word.start, word.end) for word in found] == [(0, 2), *[(3, 11)] * 3]


def test_a_lone_symbol_and_the_last_entry_win(load):
    assert said("=", dictionary=load("= = same\n= = is\n")) == "is."
    assert said("cat", dictionary=load("cat = dog\ncat = /k ae1 t/\n")) == "cat."


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("just words", "expected `written = respelling`"),
        ("word\twurd\ta note", "more than two columns"),
        ("word =", "expected"),
        ("word = /w zz d/", "no phone 'zz'"),
        ("word = /w er1 d", "closing /"),
        ("word = //", "no phones"),
        ("two words = /t uw1/", "give a respelling"),
        ("[klingon]", "no language 'klingon'"),
        ("word = " + "a" * 201, "longer than 200"),
    ],
)
def test_errors_name_the_file_and_line(load, line, cause):
    with pytest.raises(PalukuError, match=f"words.txt, line 3: .*{cause}"):
        load(f"one = two\n\n{line}\n")
