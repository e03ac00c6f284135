"""The module's voices: which one speaks a message, and with what."""

from __future__ import annotations

from paluku.errors import PalukuError
from paluku.speechd.config import Config, log
from paluku.speechd.settings import key_markup, stream_options
from paluku.voice import Voice, shipped_voices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from paluku.speech import Speech

FALLBACK_LANGUAGE = "en"  # its voice hands other scripts to their own voices

# Tables and patterns load on first use. These texts use them all before the user's first key.
WARM_UP_TEXTS = (
    key_markup("shift_a"),
    '<say-as interpret-as="characters">a,A1</say-as>',
    '<speak>Dr. <mark name="m"/>Xqzelby: 12 at 3:45, $5.60, 1/2/2003, a@b.org, OK? ☺</speak>',
)
WARM_UP_WORDS = {"hi": "हाँ, 12", "te": "అవును, 12"}


def base_language(tag: str) -> str:
    return tag.lower().replace("_", "-").partition("-")[0]


class Engine:
    def __init__(self, config: Config) -> None:
        self.voices: dict[str, Voice] = {}  # the user's come first, so they win their language
        for path in config.voice_paths:
            try:
                self._add(Voice.load(path))
            except (PalukuError, OSError, ValueError) as error:
                log(str(error))
        for voice in shipped_voices():
            self._add(voice)
        self._options: dict[str, Any] = {"language_rates": config.language_rates or None}
        if config.dictionary_path:
            self._load_dictionary(config.dictionary_path)

    def _add(self, voice: Voice) -> None:
        # A client selects a voice by one word, which the server may turn to lower case.
        name = word = "_".join(voice.name.lower().split()) or "voice"
        copies = 1
        while name in self.voices:
            copies += 1
            name = f"{word}-{copies}"
        self.voices[name] = voice

    def _load_dictionary(self, path: str) -> None:
        from paluku.text import dictionary

        try:
            self._options["dictionary"] = dictionary.load(path)
        except (PalukuError, ValueError) as error:  # the latter: a name that no file can have
            log(str(error))

    def choose(self, settings: dict[str, str]) -> Voice:
        """By name, then by language. The server always asks for `male1`, so that is no guide."""
        named = self.voices.get(settings.get("synthesis_voice", "").lower())
        if named:
            return named
        if not self.voices:
            raise PalukuError("no voice is installed")
        wanted = base_language(settings.get("language", ""))
        return min(
            self.voices.values(),
            key=lambda voice: (voice.language != wanted, voice.language != FALLBACK_LANGUAGE),
        )

    def stream(self, voice: Voice, text: str, settings: dict[str, str], **options: Any) -> Speech:
        return voice.stream(text, **{**stream_options(settings), **self._options, **options})

    def warm_up(self) -> Iterator[None]:
        """Works in small steps, between which a real message can be served."""
        for voice in self.voices.values():
            for text in (WARM_UP_WORDS.get(voice.language, ""), *WARM_UP_TEXTS):
                for _ in self.stream(voice, text, {"rate": "100"}, ssml=True):
                    yield
