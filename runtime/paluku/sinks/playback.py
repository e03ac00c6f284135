"""The thread that feeds a queue of messages to a device, and knows what has been heard.

The device is kept full, with silence if need be, until all sound has left it. The sample being
heard is then always `buffered_samples` behind the last one written, so events follow the
device's clock and no other.
"""

from __future__ import annotations

import contextlib
import threading
import time
from collections import deque

from paluku.sinks.device import open_device
from paluku.sinks.fade import FADE_MS, fade_in, fade_out
from paluku.sinks.output import DeviceError, Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paluku.sinks.message import Message
    from paluku.speech import Mark

BLOCK_MS = 10


class Playback:
    """Call the methods with `changed` held, but for `open` and `join`.

    `reached(message, mark)` and `ended(message, completed)` are called with it held too.
    """

    def __init__(
        self,
        device: str | None,
        sample_rate: int,
        buffer_ms: int,
        changed: threading.Condition,
        reached: Callable[[Message, Mark], None],
        ended: Callable[[Message, bool], None],
    ) -> None:
        self._device_settings = (device, sample_rate, buffer_ms)
        self._output: Output | None = None
        self._opening = threading.Lock()
        self._changed = changed
        self._reached = reached
        self._ended = ended
        self._block_samples = sample_rate * BLOCK_MS // 1000
        self._fade_samples = sample_rate * FADE_MS // 1000
        self._patience_s = buffer_ms / 2000  # how long the device can wait for late speech

        self.queue: deque[Message] = deque()
        self.paused = False
        self._closing = False
        self._sounding = b""  # the last block, if it was speech that has not been faded
        self._fade = b""  # goes out before anything else
        self._written = 0  # positions are in samples
        self._sound_end = 0
        self._heard = 0
        self._events: deque[tuple[int, Message, Mark | None]] = deque()  # None: its end

        self.open()
        self._thread = threading.Thread(target=self._run, name="paluku-playback", daemon=True)
        self._thread.start()

    def open(self) -> None:
        """Opens the device unless it is open."""
        with self._opening:
            if self._output is None and not self._closing:
                self._output = open_device(*self._device_settings)

    @property
    def silent(self) -> bool:
        """Whether all the sound that was written has been heard."""
        return self._heard >= self._sound_end

    def add(self, message: Message) -> None:
        self.queue.append(message)
        self._start_synthesis()
        self._changed.notify_all()

    def pause(self, paused: bool) -> None:
        if paused:
            self._fade_out()
        self.paused = paused
        self._changed.notify_all()

    def stop(self, error: Exception | None = None) -> None:
        self._fade_out()
        messages = [message for _, message, mark in self._events if mark is None]
        for message in (*messages, *self.queue):
            message.cancel()
            message.error = error
            self._ended(message, False)
        self._events.clear()
        self.queue.clear()
        self.paused = False
        self._changed.notify_all()

    def close(self) -> None:
        self.stop()
        self._closing = True

    def join(self) -> None:
        self._thread.join()

    def _run(self) -> None:
        resting = True
        while True:
            with self._changed:
                block = self._next_block()
                if block is None and resting:
                    if self._closing:
                        break
                    self._changed.wait()
                    continue
            if block is None:
                resting = True
                if self._output:
                    self._output.rest()
            else:
                self._play(block, resting)
                resting = False
        with self._opening, contextlib.suppress(DeviceError):
            try:
                if self._output:
                    self._output.drain()  # a distant sink, as over Bluetooth, still holds sound
            finally:
                self._discard_output()

    def _play(self, block: bytes, after_rest: bool) -> None:
        try:
            try:
                buffered = self._write(block)
            except DeviceError:
                if not after_rest:
                    raise
                buffered = self._write(block)  # it went while we were idle, and may be back
        except Exception as error:  # of any kind: if this thread ended, `wait` never would
            with self._changed:
                self._sounding = self._fade = b""
                self._heard = self._sound_end = self._written
                self.stop(error)
            return
        with self._changed:
            self._heard = max(self._heard, self._written - buffered)
            self._report_heard()

    def _write(self, block: bytes) -> int:
        self.open()
        output = self._output
        if output is None:
            raise DeviceError("the sound device is closed")
        try:
            output.write(block)
        except DeviceError:
            with self._opening:
                self._discard_output()
            raise
        return output.buffered_samples

    def _discard_output(self) -> None:
        if self._output:
            self._output.close()
        self._output = None

    def _next_block(self) -> bytes | None:
        """Speech, a fade or silence; None if all has been heard and no more is ready."""
        block = self._take_speech()
        deadline = time.monotonic() + self._patience_s
        while not block and self._sounding and self.queue and time.monotonic() < deadline:
            self._changed.wait(deadline - time.monotonic())
            block = self._take_speech()
        if not block:
            self._fade_out()
            block, self._fade = self._fade, b""
        if block:
            self._sound_end = self._written + len(block) // 2
        elif self.silent:
            self._report_heard()
            return None
        else:
            block = bytes(2 * self._block_samples)
        self._written += len(block) // 2
        return block

    def _take_speech(self) -> bytes:
        while self.queue and not self.paused and not self._fade:
            self._start_synthesis()
            message = self.queue[0]
            first = message.taken_samples
            pcm, marks = message.take(self._block_samples)
            start = self._written if pcm else self._sound_end
            self._events.extend((start + mark.sample - first, message, mark) for mark in marks)
            if pcm:
                if first and not self._sounding:
                    pcm = fade_in(pcm, self._fade_samples)
                self._sounding = pcm
                self._changed.notify_all()
                return pcm
            if not message.made:
                break
            self._events.append((self._sound_end, self.queue.popleft(), None))
        return b""

    def _start_synthesis(self) -> None:
        """The next message starts as the first one's synthesis ends, so no gap parts them."""
        self.queue[0].start()
        if self.queue[0].made and len(self.queue) > 1:
            self.queue[1].start()

    def _fade_out(self) -> None:
        if self._sounding:
            following = bytes(self.queue[0].pcm) if self.queue else b""
            self._fade = fade_out(self._sounding, following, self._fade_samples)
            self._sound_end = self._written + self._fade_samples
            self._sounding = b""

    def _report_heard(self) -> None:
        while self._events and self._events[0][0] <= self._heard:
            _, message, mark = self._events.popleft()
            if mark is None:
                self._ended(message, message.error is None)
            else:
                self._reached(message, mark)
        if self.silent:
            self._changed.notify_all()
