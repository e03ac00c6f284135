"""Opens the C core. The declarations mirror runtime/core/paluku.h."""

from __future__ import annotations

import ctypes
import os
import sys

_NAME = "libpaluku.dll" if sys.platform == "win32" else "libpaluku.so"
library = ctypes.CDLL(os.path.join(os.path.dirname(__file__), _NAME))
library.paluku_error_text.restype = ctypes.c_char_p


def error_text(code: int) -> str:
    return str(library.paluku_error_text(code).decode())


def allocate(size_bytes: int) -> ctypes.Array[ctypes.c_uint64]:
    """Zeroed memory for one of the core's opaque structures."""
    return (ctypes.c_uint64 * (size_bytes // 8 + 1))()
