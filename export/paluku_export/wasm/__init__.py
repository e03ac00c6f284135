"""`paluku export wasm`: an engine, its ES module and a static page (docs/export-wasm.md)."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import ziglang  # noqa: F401 (it is run as a program; if absent, the import names the extra)

from paluku.errors import PalukuError
from paluku.text.units import MAX_UTTERANCE_PHONES
from paluku.voice import Voice
from paluku_export.c import payload
from paluku_export.c.folder import check_folder, write_folder
from paluku_export.sources import STRING_SOURCE

_HERE = Path(__file__).parent
_FLAGS = (
    *("-target", "wasm32-freestanding", "-msimd128", "-mbulk-memory", "-std=c99", "-Os", "-s"),
    *("-nostdlib", "-fno-math-errno", "-Wl,--no-entry", "-Wl,-z,stack-size=65536"),
    *("-Ilibc", "-Iinclude", "-Icore", "-Ispeaker"),
)


def export(voice: Voice, path: str | os.PathLike[str], *, small: bool = False) -> None:
    payload.check_voice(voice)
    check_folder(path)
    carried = payload.prepare(voice, small, with_lexicon=True)
    description = {"name": voice.name, "language": voice.language, "english": bool(carried.lexicon)}
    files = {source.name: source.read_bytes() for source in (_HERE / "page").glob("*.*")}
    files |= {
        "engine.wasm": _compile(payload.code(carried, MAX_UTTERANCE_PHONES)),
        "voice.paluku": carried.voice,
        "voice.json": json.dumps(description).encode() + b"\n",
        "package.json": b'{"type": "module", "main": "paluku.js"}\n',
        "NOTICE.txt": payload.notice(carried),
    }
    if carried.lexicon:
        files["en.lexicon"] = carried.lexicon
    write_folder(path, files)


def _compile(code: dict[str, bytes]) -> bytes:
    own = (_HERE / "engine.c", *sorted(_HERE.glob("libc/*.h")))
    code = code | {source.relative_to(_HERE).as_posix(): source.read_bytes() for source in own}
    code["libc/string.c"] = STRING_SOURCE.read_bytes()
    sources = [name for name in code if name.endswith(".c")]
    with tempfile.TemporaryDirectory() as folder:
        write_folder(folder, code)
        command = [sys.executable, "-m", "ziglang", "cc", *_FLAGS, *sources, "-o", "engine.wasm"]
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if result.returncode:
            lines = result.stderr.splitlines() or [f"exit status {result.returncode}"]
            cause = next((line for line in lines if "error" in line), lines[-1])
            raise PalukuError(f"the WebAssembly compiler failed: {cause}")
        return Path(folder, "engine.wasm").read_bytes()
