"""What every route to a sound device provides."""

from __future__ import annotations

from paluku.errors import PalukuError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class DeviceError(PalukuError):
    """A sound device cannot be used, or went away while playing."""


class NoDeviceError(DeviceError):
    """There is no default sound device."""


class Output:
    """An open device that takes mono 16-bit PCM, from one thread at a time."""

    buffered_samples: int  # written but not yet heard, while writes keep the device full

    def write(self, pcm: bytes) -> None:
        """Returns when the device has taken `pcm`, so the device's clock paces the caller."""
        raise NotImplementedError

    def rest(self) -> None:
        """Nothing more comes for a while, and only silence is buffered."""

    def drain(self) -> None:
        """Returns when all is played. Only `close` may follow."""
        raise NotImplementedError

    def close(self) -> None:
        """Stops at once, and never fails."""
        raise NotImplementedError


class Route:
    """One way to reach sound devices: a library or a player program."""

    def __init__(
        self,
        name: str,
        devices: Callable[[], list[str]],
        open_output: Callable[[str | None, int, int], Output],  # device, sample rate, buffer ms
    ) -> None:
        self.name = name
        self.devices = devices
        self.open_output = open_output
