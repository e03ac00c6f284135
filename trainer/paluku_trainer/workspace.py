"""The folder where training keeps features and finished stages, so that it can resume."""

from __future__ import annotations

import hashlib
import io
import logging
import os
import pickle
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

import numpy as np

from paluku.errors import PalukuError
from paluku.files import write_whole
from paluku_trainer.arrays import Floats

Result = TypeVar("Result")
log = logging.getLogger("paluku.train")
_VERSION = version("paluku")


def digest(*parts: object) -> str:
    """Names a result by everything that it depends on, the trainer's version included."""
    return hashlib.sha256(repr((_VERSION, parts)).encode()).hexdigest()[:24]


def save_array(path: str | Path, values: Floats) -> None:
    buffer = io.BytesIO()
    np.save(buffer, values)
    write_whole(path, buffer.getvalue())


class Workspace:
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.folder = Path(folder).resolve()
        try:
            for name in ("features", "stages"):
                (self.folder / name).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise PalukuError(f"{folder}: cannot make the work folder: {error.strerror}") from None

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Keeps a second run out. The system drops the lock with the process, however that ends."""
        with open(self.folder / "lock", "w") as file:
            if sys.platform != "win32":
                import fcntl

                try:
                    fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except (BlockingIOError, PermissionError):
                    raise PalukuError(
                        f"{self.folder}: another training run is using this folder"
                    ) from None
            yield

    def stage(self, name: str, key: str, compute: Callable[[], Result]) -> Result:
        """The result of `compute`, which is run only if no whole one is stored under `key`."""
        path = self.folder / "stages" / f"{key}.pickle"
        stored = path.read_bytes() if path.exists() else b""
        if len(stored) > 4 and stored[:4] == _checksum(stored[4:]):
            log.info("%s: reused", name)
            result: Result = pickle.loads(stored[4:])
            return result
        result = compute()
        pickled = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
        write_whole(path, _checksum(pickled) + pickled)
        return result


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "little")
