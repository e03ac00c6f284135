"""What both servers offer: their voices, their limits, and the checks on a request."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from paluku.errors import PalukuError
from paluku.voice import Voice

MAX_TEXT_CHARACTERS = 100_000
MAX_MESSAGE_BYTES = 2**21  # holds the longest text with every character escaped


class Refusal(PalukuError):
    """A request that is not served. `code` is for programs; `field` names the part at fault."""

    def __init__(self, code: str, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.field = field


@dataclass(frozen=True)
class Limits:
    connections: int
    timeout_seconds: float  # for a client to send its next part, or to take more audio

    def busy(self) -> Refusal:
        return Refusal("busy", f"too many connections: the limit is {self.connections}")

    def late(self, what: str) -> Refusal:
        return Refusal("timeout", f"{what} did not arrive within {self.timeout_seconds:g} s")


class Voices:
    """The listed voices; the first is the default. No request's name reaches the file system."""

    def __init__(self, voices: Sequence[Voice]) -> None:
        self.by_name: dict[str, Voice] = {}
        for voice in voices:
            listed = self.by_name.setdefault(voice.name, voice)
            if os.path.realpath(listed.path) != os.path.realpath(voice.path):
                raise PalukuError(f"{voice.path} and {listed.path} have one name; rename one")
            # Loads its language now, and refuses a voice that cannot read text.
            voice.synthesize("1 2")
        self.default = voices[0]

    def find(self, name: str | None) -> Voice:
        """By name, or by a language code such as `te`, `te_IN` or `en-US`."""
        if not name:
            return self.default
        if name in self.by_name:
            return self.by_name[name]
        language, _, region = name.lower().replace("_", "-").partition("-")
        if not region or (len(region) == 2 and region.isalpha()):
            for voice in self.by_name.values():
                if voice.language == language:
                    return voice
        choices = ", ".join(self.by_name)
        raise Refusal("unknown_voice", f"no voice {quoted(name)}; choose from {choices}", "voice")


def quoted(text: str) -> str:
    """A client's text, short and printable, for a message."""
    return repr(text[:60])


def too_large(what: str) -> Refusal:
    return Refusal("too_large", f"{what} is over the limit of {MAX_MESSAGE_BYTES:,} bytes")


def parse_object(data: bytes, what: str) -> dict[str, Any]:
    try:
        value = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise Refusal("bad_request", f"{what} is not valid JSON: {error}") from None
    if not isinstance(value, dict):
        raise Refusal("bad_request", f"{what} must be a JSON object")
    return value


_KINDS: dict[str, tuple[type, ...]] = {
    "a string": (str,),
    "a number": (int, float),
    "a whole number": (int,),
    "true or false": (bool,),
    "an object": (dict,),
}


def field(fields: dict[str, Any], name: str, kind: str, default: Any = ...) -> Any:
    """A value of one of `_KINDS`. Null counts as absent; with no default, it is required."""
    value = fields.get(name)
    if value is None and default is not ...:
        return default
    if type(value) not in _KINDS[kind]:
        fault = "is missing; it must be" if value is None else "must be"
        raise Refusal("bad_request", f"`{name}` {fault} {kind}", name)
    return value
