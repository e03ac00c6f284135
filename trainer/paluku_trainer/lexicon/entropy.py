"""Codes blocks of symbols with rANS, under a fixed table of frequencies for each context."""

from __future__ import annotations

import heapq
from array import array
from collections import Counter, defaultdict
from collections.abc import Sequence
from math import log2
from typing import Any

Event = tuple[int, int]  # a context, and a symbol below 128

_SLOT_BITS = 9
_SLOTS = 1 << _SLOT_BITS
_LEAST_STATE = 1 << 16
_ENTRY_BITS = 16


def encode(blocks: list[list[Event]], families: Sequence[int]) -> dict[str, Any]:
    """The arrays that the core's `read_symbol` takes.

    `families[context]` groups alike contexts: those too rare to pay for a table share one.
    """
    tables, contexts = array("H"), array("H", [0] * len(families))
    spans: dict[Event, tuple[int, int]] = {}  # first slot, slots
    for members, counts in _share_tables(blocks, families):
        for context in members:
            contexts[context] = len(tables)
        slot = 0
        for symbol, frequency in _frequencies(counts):
            tables.append(symbol << _SLOT_BITS | frequency - 1)
            spans.update({(context, symbol): (slot, frequency) for context in members})
            slot += frequency
    stream, offsets = array("B"), array("I")
    for events in blocks:
        offsets.append(len(stream))
        stream.extend(_encode_block([spans[event] for event in events]))
    return {"contexts": contexts, "tables": tables, "blocks": offsets, "stream": stream}


def _share_tables(
    blocks: list[list[Event]], families: Sequence[int]
) -> list[tuple[list[int], Counter[int]]]:
    own: dict[int, Counter[int]] = defaultdict(Counter)
    pooled: dict[int, Counter[int]] = defaultdict(Counter)
    for (context, symbol), count in sorted(Counter(e for b in blocks for e in b).items()):
        own[context][symbol] = count
        pooled[families[context]][symbol] += count
    groups: dict[tuple[bool, int], list[int]] = defaultdict(list)
    for context, counts in own.items():
        family = families[context]
        saved_bits = _bits(counts, pooled[family]) - _bits(counts, counts)
        alone = saved_bits > _ENTRY_BITS * len(counts)
        groups[alone, context if alone else family].append(context)
    return [(members, sum((own[c] for c in members), Counter())) for members in groups.values()]


def _bits(counts: Counter[int], model: Counter[int]) -> float:
    total = model.total()
    return sum(count * log2(total / model[symbol]) for symbol, count in counts.items())


def _frequencies(counts: Counter[int]) -> list[tuple[int, int]]:
    """Gives each symbol a slot, and then each slot to the symbol that gains most by it."""
    slots = dict.fromkeys(counts, 1)
    claims = [(-count / 1.5, symbol) for symbol, count in counts.items()]
    heapq.heapify(claims)
    for _ in range(_SLOTS - len(counts)):
        symbol = claims[0][1]
        slots[symbol] += 1
        heapq.heapreplace(claims, (-counts[symbol] / (slots[symbol] + 0.5), symbol))
    return sorted(slots.items(), key=lambda item: (-item[1], item[0]))


def _encode_block(spans: list[tuple[int, int]]) -> bytes:
    state, out = _LEAST_STATE, bytearray()
    for slot, frequency in reversed(spans):
        while state >= (_LEAST_STATE >> _SLOT_BITS << 8) * frequency:
            out.append(state & 255)
            state >>= 8
        state = (state // frequency << _SLOT_BITS) + state % frequency + slot
    return state.to_bytes(3, "big") + out[::-1]
