"""`paluku export c`: a folder of C that speaks with no heap and no files (docs/export-c.md)."""

from __future__ import annotations

import os

from paluku.voice import Voice
from paluku_export.c import literals, payload
from paluku_export.c.folder import check_folder, write_folder
from paluku_export.c.prompts import read_prompts

_MAX_PHONES = 100  # about eight seconds of speech


def export(
    voice: Voice,
    path: str | os.PathLike[str],
    *,
    small: bool = False,
    prompts: str | os.PathLike[str] | None = None,
) -> None:
    """`prompts` is a text file with a phrase on each line, which replace the lexicon."""
    payload.check_voice(voice)
    check_folder(path)
    phrases = [] if prompts is None else read_prompts(prompts, voice)
    carried = payload.prepare(voice, small, with_lexicon=not phrases)

    files = payload.code(carried, _MAX_PHONES, phrases)
    files["NOTICE"] = payload.notice(carried)
    files["data/voice_data.c"] = literals.constant_file("voice", carried.voice)
    if carried.lexicon:
        files["data/lexicon_data.c"] = literals.constant_file("lexicon", carried.lexicon)
    if phrases:
        rows = "".join(f"    {literals.string(phrase.pronounced)},\n" for phrase in phrases)
        table = f"const char *const paluku_prompts[PALUKU_PROMPT_COUNT] = {{\n{rows}}};\n"
        files["data/prompts.c"] = f'#include "paluku_speaker.h"\n\n{table}'.encode()
    for source in (*payload.FILES.glob("*.*"), *payload.FILES.glob("mps2/*.*")):
        files[source.relative_to(payload.FILES).as_posix()] = source.read_bytes()
    write_folder(path, files)
