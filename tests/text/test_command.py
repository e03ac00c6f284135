"""`paluku text`, run as a user runs it."""

import os
import subprocess

import pytest

from support import ROOT, assert_refused, paluku_command, run_paluku


def shown(*arguments, **options):
    result = run_paluku("text", *arguments, **options)
    assert (result.returncode, result.stderr) == (0, b"")
    return result.stdout.decode()


@pytest.mark.parametrize(
    ("show", "expected"),
    [
        ("words", "hello cat"),
        ("phones", "hh ax0 - l ow1 | k ae1 t"),
        ("ipa", "həˈloʊ kæt"),
        ("pronounced", "/content* hh ax0 - l ow1 , /content* k ae1 t ."),
    ],
)
def test_show(show, expected):
    assert shown("--show", show, "hello,", "cat") == expected + "\n"


def test_labels_are_one_line_for_each_phone():
    labels = shown("--show", "labels", "cat").splitlines()
    phones = [label.partition("-")[2].partition("+")[0] for label in labels]
    assert phones == ["pau", "k", "ae", "t", "pau"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_one_line_for_each_line(tmp_path, encoding):
    path = tmp_path / "text.txt"
    path.write_bytes("one. two\r\n\r\n...\r“3”\n,".encode(encoding))
    expected = "one two\n\n\nthree\ncomma\n"
    assert shown("-f", path) == shown(input=path.read_bytes()) == expected


def test_ssml_elements_span_lines():
    document = b'<speak>\n<say-as\ninterpret-as="digits">12</say-as> go\n12</speak>\n'
    assert shown("--ssml", "-f", "-", input=document) == "\n\none two go\ntwelve\n"


def test_a_pipe_is_answered_line_by_line():
    command = paluku_command("text", "-f", "-")
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for line, expected in ((b"1\n", b"one\n"), (b"2 cats\n", b"two cats\n")):
            process.stdin.write(line)
            process.stdin.flush()
            assert process.stdout.readline() == expected


def test_reading_options(tmp_path):
    (tmp_path / "words.txt").write_text("cat = dog\n")
    options = "--punctuation", "all", "--dictionary", tmp_path / "words.txt"
    assert shown(*options, "cat, go") == "dog comma go\n"
    assert shown("--spell", "1,").lower() == "one comma\n"


def test_a_warning_is_one_plain_line():
    result = run_paluku("text", "мир\nмир")
    assert result.returncode == 0
    assert result.stderr.decode().splitlines() == [
        "paluku: warning: no voice reads Cyrillic script; such text is announced, not read"
    ]


def test_the_toy_language_in_a_legacy_locale():
    environment = {**os.environ, "PALUKU_LANGUAGES": str(ROOT / "examples")}
    environment["PYTHONIOENCODING"] = "cp1252"
    assert shown("--language", "toy", "--show", "ipa", "100", env=environment) == "ˈtʃento\n"


def test_bad_input_is_refused(tmp_path):
    binary = tmp_path / "sound.bin"
    binary.write_bytes(bytes(range(256)))
    assert_refused(run_paluku("text", "-f", binary), binary, "binary")
    assert_refused(run_paluku("text", "-f", tmp_path / "none.txt"), "none.txt", "No such file")
    assert_refused(run_paluku("text", "-f", binary, "hello"), "not both")
    assert_refused(run_paluku("text", "--language", "xx", "hello"), "'xx'", "en, hi, te")
