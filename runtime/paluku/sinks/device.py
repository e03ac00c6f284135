"""Finds a sound device and plays on it."""

from __future__ import annotations

import sys

from paluku.sinks import players, portaudio
from paluku.sinks.output import DeviceError, NoDeviceError, Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

__all__ = ["DeviceError", "NoDeviceError", "list_devices", "open_device", "play"]

ROUTES = (portaudio.ROUTE, *(() if sys.platform == "win32" else players.ROUTES))
PLAY_BUFFER_MS = 300  # `play` stops by closing the device, so a deep buffer costs nothing


def list_devices() -> dict[str, str]:
    """Each device's name, with the route that reaches it."""
    found: dict[str, str] = {}
    for route in ROUTES:
        for name in route.devices():
            found.setdefault(name, route.name)
    return found


def open_device(device: str | None, sample_rate: int, buffer_ms: int) -> Output:
    """Opens the named device, or the default one, by the first route that works."""
    failures = []
    for route in ROUTES:
        if device is None or device in route.devices():
            try:
                return route.open_output(device, sample_rate, buffer_ms)
            except DeviceError as error:
                failures.append(f"{route.name}: {error}")
    if device is None:
        raise NoDeviceError(f"no sound device ({'; '.join(failures)})")
    if failures:
        raise DeviceError(f"cannot open the sound device {device!r} ({'; '.join(failures)})")
    raise DeviceError(f"no sound device named {device!r}; `paluku devices` lists them")


def play(pcm_blocks: Iterable[bytes], sample_rate: int, device: str | None = None) -> None:
    """Returns when all is played. If the device does not open, no block has been taken."""
    output = open_device(device, sample_rate, PLAY_BUFFER_MS)
    step = 2 * (sample_rate // 50)  # short writes, for Python sees Ctrl-C only between them
    try:
        for block in pcm_blocks:
            for start in range(0, len(block), step):
                output.write(block[start : start + step])
        output.drain()
    finally:
        output.close()
