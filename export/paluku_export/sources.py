"""Finds the core's C sources, for the exports that compile or copy them."""

from __future__ import annotations

from pathlib import Path

from paluku.errors import PalukuError

STRING_SOURCE = Path(__file__).with_name("string.c")


def core_sources() -> Path:
    """The folder that holds paluku.h and the rest of the core."""
    package = Path(__file__).resolve().parent
    for folder in (package / "core", package.parent.parent / "runtime" / "core"):  # wheel, checkout
        if (folder / "paluku.h").is_file():
            return folder
    raise PalukuError(f"{package / 'core'}: the core's sources are missing; reinstall Paluku")
