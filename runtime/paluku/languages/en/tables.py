"""Reads this folder's tab-separated tables."""

from __future__ import annotations

import os

FOLDER = os.path.dirname(__file__)
_keyed: dict[str, dict[str, list[str]]] = {}


def rows(name: str) -> list[list[str]]:
    """The fields of each line. A line that starts with "# " is a comment."""
    with open(os.path.join(FOLDER, name), encoding="utf-8") as file:
        lines = file.read().split("\n")
    return [line.split("\t") for line in lines if line and not line.startswith("# ")]


def pairs(name: str) -> dict[str, str]:
    return {row[0]: row[1] for row in rows(name)}


def keyed(name: str) -> dict[str, list[str]]:
    """Each row's other fields by its first. The table is read once, when first asked for."""
    if name not in _keyed:
        _keyed[name] = {row[0]: row[1:] for row in rows(name)}
    return _keyed[name]


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())
