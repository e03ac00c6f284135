"""Writes mono 16-bit PCM as a WAV file, block by block."""

from __future__ import annotations

import os

from paluku.errors import PalukuError
from paluku.files import WholeFile

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

UNKNOWN_SIZE = 0xFFFFFFFF  # readers take this as "to the end of the stream"
MAX_DATA_BYTES = UNKNOWN_SIZE - 37  # the 32-bit RIFF size also counts 36 bytes of header


def wav_header(sample_rate: int, data_bytes: int | None = None) -> bytes:
    """The 44 bytes before the samples. Leave out `data_bytes` for a stream of unknown length."""

    def number(value: int, size: int = 4) -> bytes:
        return value.to_bytes(size, "little")

    return b"".join((
        b"RIFF", number(UNKNOWN_SIZE if data_bytes is None else data_bytes + 36), b"WAVE",
        b"fmt ", number(16), number(1, 2), number(1, 2),  # PCM, one channel
        number(sample_rate), number(2 * sample_rate), number(2, 2), number(16, 2),
        b"data", number(UNKNOWN_SIZE if data_bytes is None else data_bytes),
    ))  # fmt: skip


def write_wav(path: str | os.PathLike[str], pcm_blocks: Iterable[bytes], sample_rate: int) -> None:
    """A file appears whole or not at all. A pipe gets each block as it is made, with no limit."""
    with WholeFile(path) as file:
        file.write(wav_header(sample_rate))
        if not file.seekable():
            for block in pcm_blocks:
                file.write(block)
                file.flush()
            return
        data_bytes = 0
        for block in pcm_blocks:
            data_bytes += len(block)
            if data_bytes > MAX_DATA_BYTES:
                hours = MAX_DATA_BYTES / (2 * sample_rate) / 3600
                raise PalukuError(
                    f"{os.fspath(path)}: a WAV file holds at most 4 GiB ({hours:.0f} hours at"
                    f" {sample_rate} Hz); split the text, or write raw samples with `-o -`"
                )
            file.write(block)
        file.seek(0)
        file.write(wav_header(sample_rate, data_bytes))
