"""Writes the word list as the symbols that runtime/core/lexicon.c reads, in the same contexts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from paluku_trainer.lexicon import entropy
from paluku_trainer.lexicon.alignment import Sound
from paluku_trainer.lexicon.network import BEST, SPELLED, Symbols

MAX_VARIANTS = 8

_BLOCK_WORDS = 64  # a look-up decodes half a block on average
_HEADING, _PHONE, _PLACE, _EDIT = 0, 2, 3, 99  # the first context of each kind
_DROPPED, _FIRST_NEW_LETTER, _NEXT_LETTER = range(3)  # grids of letter pairs


@dataclass(frozen=True)
class Listing:
    word: str
    word_class: int
    variants: list[tuple[list[int], list[Sound]]]  # an edit and a sound for each letter


def encode(listings: list[Listing], symbols: Symbols) -> dict[str, Any]:
    """The file's `words` field. `listings` are sorted by word."""
    blocks = []
    for start in range(0, len(listings), _BLOCK_WORDS):
        block = _Block(symbols)
        for listing in listings[start : start + _BLOCK_WORDS]:
            block.add(listing)
        blocks.append(block.events)
    size = len(symbols.letters) + 1
    families = [_HEADING] * 2 + [_PHONE] + [_PLACE + i % 12 for i in range(_EDIT - _PLACE)]
    families += [_EDIT + i // size for i in range(4 * size)]
    # Rare letter pairs share by their second letter.
    families += [1000 * (1 + i // size**2) + i % size for i in range(3 * size**2)]
    return {"count": len(listings), "block_words": _BLOCK_WORDS, **entropy.encode(blocks, families)}


class _Block:
    def __init__(self, symbols: Symbols) -> None:
        self.events: list[entropy.Event] = []
        self._symbols = symbols
        self._size = len(symbols.letters) + 1
        # Of the word before:
        self._word = ""
        self._edits: list[int] = []
        self._variant_count = 0

    def add(self, listing: Listing) -> None:
        kept = min(len(self._word), len(listing.word))
        while self._word[:kept] != listing.word[:kept]:
            kept -= 1
        self._add_spelling(listing.word, kept)
        heading = MAX_VARIANTS * listing.word_class + len(listing.variants) - 1
        self.events.append((_HEADING + (self._variant_count > 1), heading))
        self._word, self._variant_count = listing.word, len(listing.variants)
        self._edits = self._edits[:kept] + [BEST] * (len(listing.word) - kept)
        for index, (edits, sounds) in enumerate(listing.variants):
            self._add_edits(edits, sounds, 0 if index else kept, later_variant=index > 0)

    def _pair(self, kind: int, first: int, second: int) -> int:
        return _EDIT + (4 + kind * self._size + first) * self._size + second

    def _add_spelling(self, word: str, kept: int) -> None:
        old, new = ([0, 0, *map(self._symbols.letters.__getitem__, w)] for w in (self._word, word))
        self.events.append((self._pair(_DROPPED, old[-2], old[-1]), len(self._word) - kept))
        context = self._pair(_FIRST_NEW_LETTER, old[kept + 1], [*old, 0][kept + 2])
        for at in range(kept + 2, len(new)):
            self.events.append((context, new[at]))
            context = self._pair(_NEXT_LETTER, new[at - 1], new[at])
        self.events.append((context, 0))

    def _add_edits(
        self, edits: list[int], sounds: list[Sound], kept: int, later_variant: bool
    ) -> None:
        length, at = len(edits), 0
        while at < length:
            expected, found = (
                next((i for i in range(at, length) if row[i] != BEST), length)
                for row in (self._edits, edits)
            )
            kind = 4 * later_variant + 2 * (at > 0) + (expected < length)
            place = 0 if found == length else 1 if found == expected else length + 1 - found
            self.events.append((_PLACE + 12 * kind + min(length - max(at, kept), 11), place))
            if found < length:
                letter = self._symbols.letters[self._word[found]]
                context = _EDIT + min(self._edits[found], 3) * self._size + letter
                self.events.append((context, edits[found]))
                if edits[found] == SPELLED:
                    self.events += [(_PHONE, self._symbols.phones[p]) for p in sounds[found]]
                    self.events.append((_PHONE, 0))
            at = found + 1
        self._edits = edits
