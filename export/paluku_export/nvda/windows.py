"""Cross-compiles for Windows with Zig's C compiler, which installs as a Python package."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import ziglang

from paluku.errors import PalukuError
from paluku_export.sources import STRING_SOURCE, core_sources

# NVDA is a 32-bit program up to 2025.3, and a 64-bit one from 2026.1.
TARGETS = {32: "x86-windows-gnu", 64: "x86_64-windows-gnu"}
_ZIG_FOLDER = Path(ziglang.__file__).parent
# Of the compiler's library and the headers that go into each DLL.
LICENCES = {"zig": _ZIG_FOLDER / "LICENSE", "mingw-w64": _ZIG_FOLDER / "lib/libc/mingw/COPYING"}
_FLAGS = (
    *("-std=c99", "-O3", "-s", "-ffp-contract=fast", "-fno-math-errno", "-Wno-psabi"),
    *("-nostdlib", "-rtlib=compiler-rt", "-fno-stack-protector"),
    *("-fno-builtin-strchr", "-fno-builtin-strlen"),  # or string.c's strlen would call itself
    *("-isystem", str(_ZIG_FOLDER / "lib/libc/include/any-windows-any")),
)


def compile_c(sources: Sequence[Path], bits: int, name: str, *flags: str) -> bytes:
    """The program or library `name`, with no C runtime, which would take minutes to build.

    The compiler's own library has the mathematics and the memory copies; string.c has the rest.
    """
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, name)
        command = [sys.executable, "-m", "ziglang", "cc", "-target", TARGETS[bits], *_FLAGS, *flags]
        result = subprocess.run(
            [*command, *map(str, sources), str(STRING_SOURCE), "-o", str(output)],
            cwd=folder,  # from a folder above its own, Zig misses its cache
            capture_output=True,
            text=True,
            errors="replace",
        )
        if result.returncode:
            lines = result.stderr.splitlines() or [f"status {result.returncode}"]
            cause = next((line for line in lines if "error" in line), lines[-1])
            raise PalukuError(f"cannot compile {name} for {bits}-bit Windows: {cause}")
        return output.read_bytes()


def core_library(bits: int) -> bytes:
    """Plain SSE2 code, which every PC that runs NVDA has."""
    sources = [*sorted(core_sources().glob("*.c")), Path(__file__).with_name("entry.c")]
    flags = "-shared", "-Wl,--entry,library_main", "-DPALUKU_SHARED", "-DPALUKU_NO_DISPATCH"
    return compile_c(sources, bits, "libpaluku.dll", *flags)
