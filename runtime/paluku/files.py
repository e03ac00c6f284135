"""Writes output files so that they appear whole or not at all."""

from __future__ import annotations

import os

from paluku.errors import PalukuError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO


class WholeFile:
    """`with WholeFile(path) as file:` writes beside `path` and renames on success.

    A pipe or device (`/dev/stdout`) cannot be renamed over, so it is written directly.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._name = os.fspath(path)
        self._direct = os.path.exists(path) and not os.path.isfile(path)
        self._target = os.path.realpath(path)  # write through a link, not over it
        folder, name = os.path.split(self._target)
        self._partial = os.path.join(folder, f".{name[:100]}.{os.urandom(4).hex()}.partial")

    def __enter__(self) -> BinaryIO:
        try:
            self._file = open(self._name if self._direct else self._partial, "wb")
        except OSError as error:
            raise self._failure(error) from None
        return self._file

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        try:
            self._file.close()
            if error is None and not self._direct:
                os.replace(self._partial, self._target)
        except OSError as closing_error:
            error = error or closing_error
        finally:
            if os.path.exists(self._partial):
                os.unlink(self._partial)
        if isinstance(error, BrokenPipeError):
            raise error
        if isinstance(error, OSError):
            raise self._failure(error) from None

    def _failure(self, error: OSError) -> PalukuError:
        return PalukuError(f"{self._name}: cannot write: {error.strerror or error}")


def write_whole(path: str | os.PathLike[str], data: bytes) -> None:
    with WholeFile(path) as file:
        file.write(data)
