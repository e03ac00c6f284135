"""Prints the result of a corpus check."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from typing import TextIO

from paluku.cli import printable
from paluku_trainer.corpus.check import CheckResult
from paluku_trainer.corpus.records import Finding, counted, group_by_kind

SKIPS_SHOWN, WARNINGS_SHOWN = 50, 10  # of each kind


def print_check(result: CheckResult, file: TextIO | None = None, everything: bool = False) -> None:
    """One `file:line: skipped|warning: kind: reason` line for each finding, then the totals."""
    corpus = result.corpus
    lines = [
        *_list(result.warnings, "warning", None if everything else WARNINGS_SHOWN),
        *_list(result.skipped, "skipped", None if everything else SKIPS_SHOWN),
        f"{corpus.path} ({corpus.layout}): {counted(len(result.usable), 'usable utterance')},"
        f" {result.seconds / 60:.1f} minutes; {len(result.skipped):,} skipped,"
        f" {counted(len(result.warnings), 'warning')}",
    ]
    file = file or sys.stdout
    encoding = file.encoding or "utf-8"  # a terminal may lack the transcripts' script
    text = "\n".join(map(printable, lines)).encode(encoding, "backslashreplace").decode(encoding)
    print(text, file=file, flush=True)


def _list(findings: Sequence[Finding], verdict: str, limit: int | None) -> Iterator[str]:
    for kind, group in group_by_kind(findings).items():
        shown = group[:limit]
        yield from (f"{finding.source}: {verdict}: {kind}: {finding.reason}" for finding in shown)
        if hidden := len(group) - len(shown):
            yield f"  and {hidden:,} more of this kind; `paluku check --all` lists them"
