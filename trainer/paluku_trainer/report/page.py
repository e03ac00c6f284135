"""Writes the training report. Every value reaches the page through `_text`."""

from __future__ import annotations

import base64
import html
import io
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import soundfile
from numpy.typing import NDArray

from paluku.cli import printable
from paluku.files import write_whole
from paluku_trainer.corpus.records import Finding, counted, group_by_kind
from paluku_trainer.report.contents import Example, Report

WARNINGS_SHOWN = 200  # of each kind; skipped utterances are all listed

_SCORE_NAMES = {
    "mcd_db": ("Mel-cepstral distortion", "dB"),
    "f0_rmse_hz": ("F0 error, RMS", "Hz"),
    "vuv_error_percent": ("Voicing errors", "%"),
    "duration_rmse_ms": ("Phone duration error, RMS", "ms"),
}
# The page can load nothing and run nothing, whatever a transcript holds.
_POLICY = "default-src 'none'; img-src data:; media-src data:; style-src 'unsafe-inline'"
_STYLE = """
:root { color-scheme: light dark; }
body { font: 1rem/1.5 system-ui, sans-serif; max-width: 62rem; margin: auto; padding: 1rem; }
h1, h3, td, blockquote, code { overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #8886; }
nav ul, .players { display: flex; flex-wrap: wrap; gap: .5rem 1.5rem; padding: 0; }
nav li { list-style: none; }
table { border-collapse: collapse; margin: .5rem 0; }
caption { text-align: left; padding: .25rem 0; }
th, td { padding: .3rem .75rem; border-bottom: 1px solid #8884; text-align: left; }
th, td { vertical-align: top; }
tbody th { font-weight: normal; }
.wide { overflow-x: auto; }
.numbers td, .numbers thead th + th { text-align: right; white-space: nowrap; }
.numbers { font-variant-numeric: tabular-nums; }
blockquote { margin: 0 0 1rem; font-size: 1.25rem; line-height: 1.8; }
figure { margin: 0 0 1rem; max-width: 100%; }
img { max-width: 100%; height: auto; }
audio { max-width: 100%; }
summary { cursor: pointer; padding: .25rem 0; }
"""


def write_report(path: str | os.PathLike[str], report: Report) -> None:
    """The file appears whole or not at all."""
    write_whole(path, "\n".join(_page(report)).encode())


def _page(report: Report) -> Iterator[str]:
    sections = {
        "scores": ("Held-out scores", _scores(report.scores)),
        "examples": ("Natural and synthetic speech", _examples(report)),
        "likelihood": ("Likelihood by pass", _likelihood(report.passes)),
        "trees": ("Tree sizes", _trees(report.tree_sizes)),
        "skipped": ("Skipped utterances", _skipped(report.skipped)),
        "warnings": ("Warnings", _warnings(report.warnings)),
        "settings": ("Settings", _table(("Setting", "Value"), _flatten(report.settings))),
    }
    title = _text(f"Training report: {report.voice_name}")
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>"
    yield f'<header><h1>{title}</h1>\n<nav aria-label="Sections"><ul>'
    for key, (heading, _) in sections.items():
        yield f'<li><a href="#{key}">{heading}</a></li>'
    yield "</ul></nav></header>\n<main>"
    for key, (heading, body) in sections.items():
        yield f'<section><h2 id="{key}">{heading}</h2>'
        yield from body
        yield "</section>"
    yield "</main>\n</body>\n</html>\n"


def _text(value: object) -> str:
    return html.escape(printable(" ".join(str(value).split())))


def _number(value: float | None) -> str:
    return "not measured" if value is None or not math.isfinite(value) else f"{value:,.2f}"


def _table(
    titles: Sequence[str], rows: Iterable[Sequence[object]], numbers: bool = False
) -> Iterator[str]:
    yield '<div class="wide">' + ('<table class="numbers">' if numbers else "<table>")
    yield "<thead><tr>" + "".join(f'<th scope="col">{_text(title)}</th>' for title in titles)
    yield "</tr></thead><tbody>"
    for first, *rest in rows:
        cells = "".join(f"<td>{_text(cell)}</td>" for cell in rest)
        yield f'<tr><th scope="row">{_text(first)}</th>{cells}</tr>'
    yield "</tbody></table></div>"


def _flatten(settings: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{key}.")
        elif isinstance(value, list | tuple):
            yield f"{prefix}{key}", ", ".join(map(str, value))
        else:
            yield f"{prefix}{key}", value


def _scores(scores: Mapping[str, float]) -> Iterator[str]:
    if not scores:
        yield "<p>No utterances were held out. Train with <code>--holdout N</code> for scores.</p>"
        return
    rows = []
    for key, value in scores.items():
        name, unit = _SCORE_NAMES.get(key, (key, ""))
        shown = f"{value:,}" if isinstance(value, int) else _number(value)
        rows.append((f"{name} ({unit})" if unit else name, shown))
    yield "<p>Errors against recordings that training did not see. Lower is better.</p>"
    yield from _table(("Measure", "Value"), rows, numbers=True)


def _examples(report: Report) -> Iterator[str]:
    from paluku_trainer.report import plots  # Matplotlib is slow to load, and needed only here

    if not report.examples:
        yield "<p>None.</p>"
    for example in report.examples:
        name = _text(example.name)
        yield f"<h3>{name}</h3>"
        yield f'<blockquote lang="{_text(report.language)}">'
        yield f"{_text(example.transcript)}</blockquote>"
        yield '<div class="players">'
        for label, samples in (("Natural", example.natural), ("Synthetic", example.synthetic)):
            source = _data_url("audio/wav", _wav_bytes(samples, example.sample_rate))
            yield f"<figure><figcaption>{label}</figcaption>"
            yield f'<audio controls aria-label="{label} speech of {name}" src="{source}"></audio>'
            yield "</figure>"
        source = _data_url("image/png", plots.png_bytes(plots.comparison_figure(example)))
        yield f'</div><figure><img src="{source}" alt="Spectrograms and pitch contours of {name}">'
        yield f"<figcaption>{_describe(example)}</figcaption></figure>"


def _describe(example: Example) -> str:
    """The figure's main facts, for those who cannot see it."""
    parts = []
    for label, samples, f0 in (
        ("Natural", example.natural, example.natural_f0),
        ("Synthetic", example.synthetic, example.synthetic_f0),
    ):
        pitch = "unvoiced"
        if (f0 > 0).any():
            low, middle, high = np.quantile(f0[f0 > 0], (0.05, 0.5, 0.95))
            pitch = f"median pitch {middle:.0f} Hz, mostly from {low:.0f} to {high:.0f} Hz"
        parts.append(f"{label}: {len(samples) / example.sample_rate:.1f} s, {pitch}.")
    return " ".join(parts)


def _wav_bytes(samples: NDArray[np.float64], sample_rate: int) -> bytes:
    pcm = np.clip(np.round(np.nan_to_num(samples) * 32768), -32768, 32767).astype(np.int16)
    buffer = io.BytesIO()
    soundfile.write(buffer, pcm, sample_rate, format="WAV")
    return buffer.getvalue()


def _data_url(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def _likelihood(passes: Sequence[tuple[str, float]]) -> Iterator[str]:
    from paluku_trainer.report import plots

    if not passes:
        yield "<p>None.</p>"
        return
    source = _data_url("image/png", plots.png_bytes(plots.likelihood_figure(passes)))
    summary = (
        f"Log-likelihood per frame goes from {_number(passes[0][1])} at the first pass"
        f" to {_number(passes[-1][1])} at pass {len(passes)}."
    )
    yield f'<figure><img src="{source}" alt="{summary}"><figcaption>'
    yield "It should rise within a stage, and may step down where a stage ties states."
    yield "</figcaption></figure><details><summary>The same as a table</summary>"
    rows = ((f"{n}. {stage}", _number(value)) for n, (stage, value) in enumerate(passes, 1))
    yield from _table(("Pass", "Log-likelihood per frame"), rows, numbers=True)
    yield "</details>"


def _trees(sizes: Mapping[str, Sequence[int]]) -> Iterator[str]:
    if not sizes:
        yield "<p>None.</p>"
        return
    states = max((len(leaves) for leaves in sizes.values() if len(leaves) > 1), default=0)
    rows = []
    for name, leaves in sizes.items():
        by_state = [f"{count:,}" for count in leaves] if len(leaves) > 1 else []
        rows.append((name, f"{sum(leaves):,}", *by_state, *[""] * (states - len(by_state))))
    yield "<p>Leaves of the decision trees; each leaf is one distribution.</p>"
    titles = ("Model", "Total", *(f"State {state + 1}" for state in range(states)))
    yield from _table(titles, rows, numbers=True)


def _skipped(findings: Sequence[Finding]) -> Iterator[str]:
    if not findings:
        yield "<p>None.</p>"
        return
    yield f"<p>{counted(len(findings), 'utterance')} left out of training.</p>"
    yield from _table(("Where", "Why"), ((finding.source, finding.reason) for finding in findings))


def _warnings(findings: Sequence[Finding]) -> Iterator[str]:
    if not findings:
        yield "<p>None.</p>"
    for kind, group in group_by_kind(findings).items():
        heading = _text(f"{kind.capitalize() or 'Other'} ({len(group):,})")
        yield f"<details{' open' * (len(group) <= 3)}><summary>{heading}</summary>"
        yield from _table(("Where", "What"), ((f.source, f.reason) for f in group[:WARNINGS_SHOWN]))
        if len(group) > WARNINGS_SHOWN:
            yield "<p><code>paluku check --all</code> lists the others.</p>"
        yield "</details>"
