"""The blocks of an .htsvoice file: trees as text, leaves as numbers."""

from __future__ import annotations

import numpy as np

from paluku.voice_file import Question
from paluku_export.htsvoice.patterns import Speller
from paluku_export.htsvoice.streams import Table


def write_table(table: Table, speller: Speller) -> tuple[bytes, bytes]:
    """The block of leaves and the block of trees."""
    names: dict[tuple[str, ...], str] = {}
    asked: dict[Question, tuple[str, bool]] = {}

    def ask(question: Question) -> tuple[str, bool]:
        if question not in asked:
            patterns, negated = speller.patterns(question)
            key = tuple(patterns) or ("*",)  # the engine needs a pattern: "never" is "not always"
            asked[question] = names.setdefault(key, f"Q{len(names) + 1}"), negated == bool(patterns)
        return asked[question]

    rows = table.leaves.astype("<f4")
    texts, groups = [], []
    for state, root in enumerate(table.trees.roots, 2):
        leaves: dict[bytes, int] = {}  # equal leaves are stored once
        lines, stack, numbered = [], [(root, 0)] if root >= 0 else [], 0
        while stack:  # depth first, as the engine looks for a node among the latest
            node, number = stack.pop()
            question, *children = table.trees.nodes[node]
            name, negated = ask(question)
            words = [str(number), name]
            for child in children[:: -1 if negated else 1]:
                if child >= 0:
                    numbered -= 1
                    stack.append((child, numbered))
                    words.append(str(numbered))
                else:
                    leaf = leaves.setdefault(rows[~child].tobytes(), len(leaves) + 1)
                    words.append(f'"s{state}_{leaf}"')
            lines.append(f" {' '.join(words)}\n")
        body = "{\n" + "".join(lines) + "}\n" if lines else f' "s{state}_1"\n'
        texts.append(f"{{*}}[{state}]\n{body}\n")
        groups.append(list(leaves) or [rows[~root].tobytes()])

    questions = [
        f"QS {name} {{ " + ",".join(f'"{pattern}"' for pattern in patterns) + " }\n"
        for patterns, name in names.items()
    ]
    counts = np.array([len(group) for group in groups], "<u4").tobytes()
    text = "".join([*questions, "\n" * bool(questions), *texts])
    return counts + b"".join(leaf for group in groups for leaf in group), text.encode()
