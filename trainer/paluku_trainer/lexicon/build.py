"""Turns a pronouncing dictionary into the bytes of a lexicon file."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice

from paluku import container
from paluku.errors import PalukuError
from paluku.lexicon import MAX_WORD_LETTERS
from paluku.text.units import WORD_CLASSES
from paluku_trainer.lexicon import word_list
from paluku_trainer.lexicon.alignment import Pronunciation, align
from paluku_trainer.lexicon.network import Examples, Network, Symbols

_NAME_BYTES = 4
_MAX_ONSET = 3


@dataclass(frozen=True)
class Source:
    words: Mapping[str, list[Pronunciation]]  # the usual variant first
    word_classes: Mapping[str, str]  # of the function words
    onsets: list[Pronunciation]  # the consonants that may start a syllable
    vowel_letters: str
    metadata: dict[str, str]


def build(source: Source, units: int = 160, epochs: int = 24, least_count: int = 20) -> bytes:
    """`units` is a multiple of 32. A sound met under `least_count` times is never guessed."""
    words = sorted(source.words)
    for word in words:
        _check(word, source.words[word])
    entries = [(word, variant) for word in words for variant in source.words[word]]
    aligned = list(zip((word for word, _ in entries), align(entries), strict=True))
    symbols = Symbols.collect(aligned, source.vowel_letters, least_count)
    usual = list(dict(reversed(aligned)).items())  # each word's first variant
    network = Network.train(Examples.of(usual, symbols), symbols, units, epochs)

    edits = iter(network.edits(Examples.of(aligned, symbols)).tolist())
    listings = {
        word: word_list.Listing(
            word, WORD_CLASSES.index(source.word_classes.get(word, "content")), []
        )
        for word in words
    }
    for word, sounds in aligned:
        listings[word].variants.append((list(islice(edits, len(word))), sounds))

    def padded_codes(rows: Iterable[Pronunciation], width: int) -> array[int]:
        codes = (bytes(symbols.phones[phone] for phone in row) for row in rows)
        return array("B", b"".join(row.ljust(width, b"\0") for row in codes))

    onsets = [onset[::-1] for onset in source.onsets if set(onset) <= symbols.phones.keys()]
    names = b"".join(name.encode().ljust(_NAME_BYTES, b"\0") for name in symbols.phones)
    content = {
        "metadata": source.metadata,
        "alphabet": "".join(symbols.letters),
        "vowel_letters": source.vowel_letters,
        "phones": array("B", names),
        "onsets": padded_codes(onsets, _MAX_ONSET),
        "network": {
            "units": units,
            "sound_starts": array("H", symbols.sound_starts()),
            "sounds": padded_codes((sound for _, sound in symbols.sounds), 2),
            "input": array("B", network.input.tobytes()),
            "output": array("B", network.output.tobytes()),
        },
        "words": word_list.encode(list(listings.values()), symbols),
    }
    return container.pack("lexicon", content)


def _check(word: str, variants: list[Pronunciation]) -> None:
    if not word.isascii() or word != word.lower() or not 0 < len(word) <= MAX_WORD_LETTERS:
        raise PalukuError(f"{word!r}: a word is 1 to {MAX_WORD_LETTERS} lower-case ASCII letters")
    if not 0 < len(variants) <= word_list.MAX_VARIANTS or not all(variants):
        raise PalukuError(f"{word!r}: a word has 1 to {word_list.MAX_VARIANTS} pronunciations")
    if any(len(phone.encode()) > _NAME_BYTES for variant in variants for phone in variant):
        raise PalukuError(f"{word!r}: a phone's name has at most {_NAME_BYTES} characters")
