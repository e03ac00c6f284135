"""Plays through PyAudio."""

from __future__ import annotations

import contextlib
import os
import threading

from paluku.sinks.output import DeviceError, Output, Route

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

_setup_lock = threading.Lock()  # PortAudio's set-up and tear-down are not thread-safe


@contextlib.contextmanager
def _quiet_setup() -> Iterator[None]:
    """ALSA and JACK print a page of complaints to descriptor 2 about each device they lack."""
    with _setup_lock, contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError):  # a windowed program has no descriptor 2
            saved = os.dup(2)
            stack.callback(os.close, saved)
            stack.callback(os.dup2, saved, 2)
            with open(os.devnull, "wb") as null:
                os.dup2(null.fileno(), 2)
        yield


def _start_library() -> Any:
    try:
        import pyaudio

        return pyaudio.PyAudio()
    except ImportError:
        raise DeviceError("not installed") from None
    except OSError as error:
        raise DeviceError(_reason(error)) from None


def _reason(error: OSError) -> str:
    return next((part for part in error.args if isinstance(part, str)), "unknown error")


def _outputs(library: Any) -> dict[str, int]:
    """Name to index. Windows lists a device once for each of its sound systems: take the first."""
    found: dict[str, int] = {}
    for index in range(library.get_device_count()):
        entry = library.get_device_info_by_index(index)
        if entry["maxOutputChannels"] > 0:
            found.setdefault(entry["name"], index)
    return found


def _devices() -> list[str]:
    with _quiet_setup():
        try:
            library = _start_library()
        except DeviceError:
            return []
        try:
            return list(_outputs(library))
        finally:
            library.terminate()


class _Stream(Output):
    def __init__(self, device: str | None, sample_rate: int, buffer_ms: int) -> None:
        with _quiet_setup():
            self._library = _start_library()
            try:
                index = None if device is None else _outputs(self._library).get(device, -1)
                if index == -1:
                    raise OSError("the device is gone")
                self._stream = self._library.open(
                    rate=sample_rate,
                    channels=1,
                    format=self._library.get_format_from_width(2),
                    output=True,
                    output_device_index=index,
                    # PyAudio's only handle on the buffer: PortAudio keeps about three of these.
                    frames_per_buffer=sample_rate * buffer_ms // 3000,
                    start=False,
                )
            except OSError as error:
                self._library.terminate()
                raise DeviceError(_reason(error)) from None
        self._running = False
        self.buffered_samples = max(
            round(self._stream.get_output_latency() * sample_rate), sample_rate * buffer_ms // 1000
        )

    def write(self, pcm: bytes) -> None:
        try:
            if not self._running:
                self._stream.start_stream()
                self._running = True
            self._stream.write(pcm)
        except OSError as error:
            raise DeviceError(f"the sound device stopped: {_reason(error)}") from None

    def rest(self) -> None:
        if self._running:
            self._running = False
            with contextlib.suppress(OSError):  # the next write reports it
                self._stream.stop_stream()

    def drain(self) -> None:
        # On ALSA, stopping a stream drops its buffer, so push the sound through with silence.
        for _ in range(3 * self.buffered_samples // 2 // 160 + 1):
            self.write(bytes(2 * 160))
        self.rest()

    def close(self) -> None:
        with _quiet_setup(), contextlib.suppress(OSError):
            self._library.terminate()


ROUTE = Route("PyAudio", _devices, _Stream)
