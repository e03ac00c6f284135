"""Old, foreign and damaged lexicon files."""

import random
import subprocess
from pathlib import Path

import pytest

from paluku import container
from paluku.errors import PalukuError
from paluku.lexicon import Lexicon
from support import ROOT, program

TINY = ROOT / "tests" / "formats" / "tiny-1.0.lexicon"  # never rebuilt: it must open for ever
ENGLISH = ROOT / "runtime" / "paluku" / "languages" / "en" / "en.lexicon"
WORDS = ["a", "cat's", "extra", "hmm", "mr", "read", "the", "banter", "zzz", "ax" * 32]


def test_format_1_0_still_reads_the_same():
    lexicon = Lexicon(TINY)
    assert lexicon.variants("the") == ["dh ax0", "dh ah1", "dh iy0"]
    assert lexicon.variants("read") == ["r eh1 d", "r iy1 d"]
    assert lexicon.variants("mr") == ["m ih1 - s t er0"]
    assert lexicon.variants("extra") == ["eh1 k - s t r ax0"]
    assert lexicon.pronounce("the").word_class == "det"
    guess = lexicon.pronounce("banter")
    assert (guess.pronunciation, guess.variant_count) == ("b ae1 n - t er0", 0)


def rewritten(**changes):
    return container.pack("lexicon", container.unpack(TINY.read_bytes(), "tiny") | changes)


def test_unknown_keys_are_ignored(tmp_path):
    (tmp_path / "later.lexicon").write_bytes(rewritten(later={"key": [1.5, None]}))
    assert Lexicon(tmp_path / "later.lexicon").variants("cat") == ["k ae1 t"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"", "not a Paluku lexicon"),
        (lambda: b"hello HH AH0 L OW1\n", "not a Paluku lexicon"),
        (lambda: container.pack("voice", {}), "not a Paluku lexicon"),
        (lambda: TINY.read_bytes()[:-100], "truncated or damaged"),
        (lambda: TINY.read_bytes().replace(b"version\x92\x01", b"version\x92\x02", 1), "newer"),
        (lambda: rewritten(network={}), "damaged"),
        (lambda: rewritten(words={}), "damaged"),
        (lambda: rewritten(alphabet="abc"), "damaged"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, content, cause):
    (tmp_path / "bad.lexicon").write_bytes(content())
    with pytest.raises(PalukuError, match=rf"bad\.lexicon: .*{cause}"):
        Lexicon(tmp_path / "bad.lexicon")


def test_damage_under_a_valid_checksum_is_an_error_or_an_answer(tmp_path):
    chance, path, errors = random.Random(0), tmp_path / "bad.lexicon", 0
    for _ in range(500):
        data = bytearray(TINY.read_bytes())
        for _ in range(20):
            data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(container.seal(bytes(data)))
        try:
            lexicon = Lexicon(path)
            assert all(text.isascii() for word in WORDS for text in lexicon.variants(word))
        except PalukuError as error:
            assert "bad.lexicon" in str(error)
            errors += 1
    assert 0 < errors < 500


def test_mutations_under_the_sanitizers(tmp_path):
    """The core never reads the checksum, so every mutation reaches its own checks."""
    core, harness = ROOT / "runtime" / "core", tmp_path / "mutate"
    sources = [core / name for name in ("lexicon.c", "letters.c", "pack.c")]
    sources.append(Path(__file__).with_name("mutate_lexicon.c"))
    flags = ["-std=c99", "-O1", "-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    subprocess.run([program("cc"), *flags, "-I", core, *sources, "-o", harness], check=True)
    for path, rounds in ((TINY, 2000), (ENGLISH, 100)):
        result = subprocess.run(
            [harness, path, str(rounds), *WORDS], capture_output=True, text=True, timeout=600
        )
        assert result.returncode == 0, result.stderr
        refused, failed, spoken = map(int, result.stdout.split())
        assert refused > 0 and spoken > 0 and (failed > 0 or path == ENGLISH)
