"""Packs the driver, the speaking path of the runtime, the voices and the DLLs into one zip."""

from __future__ import annotations

import ast
import html
import os
import re
import sys
import zipfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from string import Template

import msgpack

import paluku
from paluku import languages
from paluku.errors import PalukuError
from paluku.files import WholeFile
from paluku.voice import SUFFIX, Voice
from paluku_export.nvda import windows

_HERE = Path(__file__).parent
_RUNTIME = Path(paluku.__file__).parent
_DRIVER = "synthDrivers/paluku"
_PACKAGE = f"{_DRIVER}/lib/paluku"
_MANIFEST = """\
name = paluku
summary = "Paluku"
description = "A small, fast speech synthesizer built on hidden Markov models."
author = "The Paluku project"
version = {version}
docFileName = readme.html
minimumNVDAVersion = 2024.1
lastTestedNVDAVersion = 2026.1
"""


def export(voices: Sequence[Voice], path: str | os.PathLike[str]) -> None:
    if not os.fspath(path).lower().endswith(".nvda-addon"):
        raise PalukuError(f"{os.fspath(path)}: NVDA installs only a file named NAME.nvda-addon")
    named = _name_voices(voices)
    # Opened first, so that a path that cannot be written is refused before the compiler runs.
    with WholeFile(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, data in sorted(dict(_contents(named)).items()):
            # With no date, the same input gives the same entries.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)


def _name_voices(voices: Sequence[Voice]) -> dict[str, Voice]:
    """Each becomes a shipped voice of the add-on, so its name must start with its language."""
    if not voices:
        raise PalukuError("an add-on needs at least one voice")
    named: dict[str, Voice] = {}
    for voice in voices:
        voice.synthesize("1 2")  # refuses a voice that cannot read text
        name = re.sub(r'[\x00-\x1f<>:"/\\|?*\ud800-\udfff]', "_", voice.name)  # as Windows needs
        name = f"{voice.language}-{name.removeprefix(f'{voice.language}-')}"
        twin = next((other for n, other in named.items() if n.lower() == name.lower()), None)
        if twin is None:
            named[name] = voice
        elif not os.path.samefile(twin.path, voice.path):
            raise PalukuError(f"{voice.path} and {twin.path} would both be {name}; rename one")
    return named


def _contents(voices: dict[str, Voice]) -> Iterator[tuple[str, bytes]]:
    yield "manifest.ini", _MANIFEST.format(version=metadata.version("paluku")).encode()
    yield "doc/en/readme.html", _readme(voices).encode()
    for source in (_HERE / "driver").glob("*.py"):
        yield f"{_DRIVER}/{source.name}", source.read_bytes()
    for source in _runtime_files():
        yield f"{_PACKAGE}/{source.relative_to(_RUNTIME).as_posix()}", source.read_bytes()
    for name, voice in voices.items():
        yield f"{_PACKAGE}/voices/{name}{SUFFIX}", Path(voice.path).read_bytes()
        for table in Path(languages.folder(voice.language)).glob("*.tsv"):  # a user's own, too
            yield f"{_PACKAGE}/languages/{voice.language}/{table.name}", table.read_bytes()
    for source in Path(msgpack.__file__).parent.glob("*.py"):  # it falls back to pure Python
        yield f"{_DRIVER}/lib/msgpack/{source.name}", source.read_bytes()
    yield from _licences()
    print("Compiling the core for Windows", file=sys.stderr)
    with ThreadPoolExecutor() as pool:
        libraries = list(pool.map(windows.core_library, windows.TARGETS))
    for bits, library in zip(windows.TARGETS, libraries, strict=True):
        # `paluku.core` opens the library that lies beside it.
        yield f"{_DRIVER}/lib/core{bits}/core.py", (_RUNTIME / "core.py").read_bytes()
        yield f"{_DRIVER}/lib/core{bits}/libpaluku.dll", library


def _runtime_files() -> set[Path]:
    """The languages, `paluku.voice`, and all that these import, however late.

    Iterative generation is left out: it needs NumPy, and the driver never asks for it.
    """
    found = {path for path in (_RUNTIME / "languages").rglob("*") if path.is_file()}
    found = {path for path in found if "__pycache__" not in path.parts} | {_RUNTIME / "voice.py"}
    unread = [path for path in found if path.suffix == ".py"]
    found.add(_RUNTIME / "__init__.py")  # not followed: it would bring in the sound devices
    while unread:
        for module in imported_names(unread.pop().read_bytes()):
            top, *parts = module.split(".")
            if parts[:1] == ["generation"]:
                continue
            for count in range(1, len(parts) + 1) if top == "paluku" else ():
                stem = _RUNTIME.joinpath(*parts[:count])
                for path in (stem.with_suffix(".py"), stem / "__init__.py"):
                    if path not in found and path.name in _file_names(path.parent):
                        found.add(path)
                        unread.append(path)
    return found - {_RUNTIME / "core.py"}


def _file_names(folder: Path) -> list[str]:
    """In their own case, also where the file system ignores it."""
    return os.listdir(folder) if folder.is_dir() else []


def imported_names(source: bytes) -> Iterator[str]:
    """Dotted names of the modules, or of the things in them, that absolute imports ask for."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def _licences() -> Iterator[tuple[str, bytes]]:
    for project, path in windows.LICENCES.items():
        yield f"licences/{project}.txt", path.read_bytes()
    for project in ("paluku", "msgpack"):
        texts = [
            file.read_binary()
            for file in metadata.files(project) or ()
            if file.name in ("COPYING", "LICENSE", "NOTICE")
        ]
        if not texts:
            raise PalukuError(f"the installed {project} has no licence file; reinstall it with pip")
        yield f"licences/{project}.txt", b"\n".join(texts)


def _readme(voices: dict[str, Voice]) -> str:
    sections = []
    for name, voice in voices.items():
        sections.append(f"<h3>{html.escape(name)}</h3>")
        for key in ("description", "credit", "licence"):
            if voice.metadata.get(key):
                sections.append(f"<p>{html.escape(str(voice.metadata[key]))}</p>")
    page = Template((_HERE / "readme.html").read_text(encoding="utf-8"))
    return page.substitute(voices="\n".join(sections))
