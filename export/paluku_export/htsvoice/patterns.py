"""Writes a question about a context row as patterns over its label."""

from __future__ import annotations

import re
from collections.abc import Sequence

from paluku.contexts import FIELDS, NOT_APPLICABLE
from paluku.labels import LABEL_FIELDS, LAYOUT, LabelParser
from paluku.voice_file import AtMost, InSet, LabelMatches, Question

_LARGEST = NOT_APPLICABLE - 1  # it also stands for every larger number
_ABOVE_ONE = (*"23456789", "??", "???")
# The delimiters of a phone's position in its syllable, and of that syllable's in word and phrase.
_EDGES = {"starts": ("@{}_", "@{}-", "&{}-"), "ends": ("_{}/A:", "-{}&", "-{}#")}


def members(question: AtMost | InSet) -> frozenset[int]:
    if isinstance(question, InSet):
        return question.values
    return frozenset(range(min(question.bound, NOT_APPLICABLE) + 1))


class Speller:
    def __init__(self, phone_names: Sequence[str]) -> None:
        # Every spelling that the runtime reads, so that Festival's labels choose the same leaves.
        self._codes = dict(zip(LABEL_FIELDS, LabelParser(phone_names)._codes, strict=True))
        delimiters = re.split(r"{\w+}", LAYOUT)
        self._frames = {
            field: [f"{'*' * bool(left)}{left}{{}}{right}{'*' * bool(right)}"]
            for field, left, right in zip(LABEL_FIELDS, delimiters, delimiters[1:], strict=False)
        }
        # Either of @ and ^ may come before h3. With @, h2 has the same delimiters as p5.
        self._frames |= {"h2": ["*/H:*={}@*", "*={}^*"], "h3": ["*@{}=*", "*^{}=*"]}

    def patterns(self, question: Question) -> tuple[list[str], bool]:
        """Patterns of which any may match, and whether a match means "no"."""
        if isinstance(question, LabelMatches):
            return [pattern for pattern in question.patterns if pattern], False
        values = members(question)
        if question.field >= len(FIELDS):  # a spare column
            return ["*"], NOT_APPLICABLE not in values
        field = FIELDS[question.field]
        if field in _EDGES:
            others = frozenset(range(256)) - values
            yes, no = (_edge_patterns(_EDGES[field], side) for side in (values, others))
            return (yes, False) if len(yes) <= len(no) else (no, True)
        codes = self._codes[field]
        negated = str(_LARGEST) in codes and _LARGEST in values
        patterns = [
            "*=x@*/A:*" if (field, text) == ("p5", "x") else frame.format(text)
            for text, code in codes.items()
            if (code in values) != negated
            for frame in self._frames[field]
        ]
        return patterns, negated


def _edge_patterns(frames: Sequence[str], values: frozenset[int]) -> list[str]:
    """An edge of n means that the first n of the three positions are 1, and the next is not."""
    cases = [["x"]] if NOT_APPLICABLE in values else []
    for edge in range(4):
        if edge and values.issuperset(range(edge, 4)):
            cases.append(["1"] * edge)
            break
        if edge in values:
            cases += [["1"] * edge + [text] for text in _ABOVE_ONE]
    return [
        "*" + "*".join(frame.format(text) for frame, text in zip(frames, case, strict=False)) + "*"
        for case in cases
    ]
