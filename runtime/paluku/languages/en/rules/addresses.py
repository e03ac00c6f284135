"""URLs, e-mail addresses, paths and file names, in which every mark is named."""

from __future__ import annotations

from paluku.languages.en import characters, letters, numbers, tables
from paluku.languages.en.rules import symbols, words
from paluku.languages.en.rules.pattern import Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paluku.languages.en.reading import Reading

_MARKS = "_.~:/\\?#@&%+=$*!-"
_RUN = Pattern(r"(?: [\w.~:/\\?\#@&%+=$*!\xc0-\u024f-] | (?<=_) \(\w{1,40}\) )+")
_ONLINE = Pattern(r"://|\w@[\w-]{1,63}\.\w|^www\.|\w\.(?:com|org|net|edu|gov|io)\b")
_FILE = Pattern(r"^(?:~|\.\.?)?/[\w.]|^[A-Za-z]:[\\/]|\w\\\w|\w\w\.(?:[a-z]{2}|[A-Z]{3})")
_DIGITS = Pattern(r"\d+")
_SAID_DOMAINS = tables.word_set("co me to be my")  # other two-letter endings are spelt


def address(reading: Reading, start: int) -> int:
    text = reading.text
    before = text[start - 1 : start]
    if before and (before.isalnum() or before in _MARKS):
        return 0  # each run of these characters is looked at once, from its start
    token = reading.following(start).rstrip(".:")
    if token.isalpha() or not any(mark in token for mark in "./@\\") or text[start] == "*":
        return 0
    match = _RUN.match(text, start)
    written = match[0].rstrip(".:?!") if match else ""
    online = bool(_ONLINE.compiled.search(written))
    if not online and not _FILE.compiled.search(written):
        return 0
    position, end = start, start + len(written)
    while position < end:
        position = _read_part(reading, position, online)
    return position


def _read_part(reading: Reading, start: int, online: bool) -> int:
    text = reading.text
    if digits := _DIGITS.match(text, start):
        number = digits[0]
        if numbers.looks_like_year(number) and number >= "1900":
            phrase = numbers.year(number)
        else:
            phrase = (
                numbers.digits(number) if online or len(number) > 3 else numbers.integer(number)
            )
        reading.say(phrase, start, digits.end())
        return digits.end()
    if not letters.is_latin(text[start]):
        return symbols.name_run(reading, start, characters.name_of(text[start]))
    end = words.word_end(text, start)
    written = text[start:end]
    is_ending = text[start - 1 : start] == "." and text[end : end + 1] != "@"
    is_country = len(written) == 2 and is_ending and online and written not in _SAID_DOMAINS
    if is_country or written == "etc":
        reading.spell(written, start, end)
    else:
        words.mixed_case(reading, start, end)
    return end
