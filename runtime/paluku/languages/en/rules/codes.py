"""Digits that are not amounts: telephone, house and version numbers, addresses and codes."""

from __future__ import annotations

from paluku.languages.en import numbers, tables
from paluku.languages.en.rules.pattern import Pattern

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paluku.languages.en.reading import Reading

_TELEPHONE = Pattern(
    r"""(?: \+\d{1,3} (?: [ .-]? \(\d{1,4}\) )? (?: [ .-]? \d{1,12} ) (?: [ .-]\d{2,8} ){0,4}
        | (?:1[ .-]?)? \(\d{2,5}\) [ -]? \d{3,4} [ .-]? \d{4}
        | (?:1[ .])? \d{3} ([ .]) \d{3} \1 \d{4}
        | \d{4} (?:[ ]\d{4}){3}
        | 0\d{2,4} (?:[ ]\d{3,6}){1,2}
        | \d{1,6} (?:-\d{1,8}){2,6}
        | (?!\d\d0-\d\d00) [2-9]\d\d-\d{4}
    ) (?![\w%]|[.,]\d)"""
)
_MIN_TELEPHONE_DIGITS = 7
_VERSION = Pattern(r"([vV]?) (\d{1,9} (?:\.\d{1,9}){0,15}) (?!\d)")
_STREET = Pattern(
    r"""(\d{1,5}) [ ] (?: [NSEW][EW]?\.?[ ] )? (?: (?:[A-Z][a-z]{1,15}|\d{1,3}[a-z]{2}) [ ] ){1,3}
    (?i: st|street|ave|avenue|rd|road|blvd|boulevard|ln|lane|dr|drive|ct|court|hwy|highway|expy
        |pkwy|parkway|pl|terrace ) \b"""
)
_DIGITS = Pattern(r"\d{3,} (?![\w%]|[.,:/]\d)")
_CUES = tables.word_set(
    "pin otp zip postcode passcode code ending extension ext phone telephone tel fax call dial"
)
_VERSIONED = tables.word_set("version release python ubuntu ios macos android linux kernel")


def telephone_phrase(written: str) -> str:
    """Digit by digit, with a break between the groups."""
    groups = "".join(c if "0" <= c <= "9" else " " for c in written).split()
    said = [numbers.digits(group) for group in groups]
    if "800" in groups[:2] and len(groups) > 2:
        said[groups.index("800")] = "eight hundred"
    return ("plus " if written.startswith("+") else "") + " , ".join(said)


def telephone(reading: Reading, start: int) -> int:
    text = reading.text
    if text[start] not in "+(0123456789" or not reading.at_edge(start):
        return 0
    if sum(map(str.isdigit, text[start : start + 14])) < _MIN_TELEPHONE_DIGITS:
        return 0
    match = _TELEPHONE.match(text, start)
    if not match or sum(map(str.isdigit, match[0])) < _MIN_TELEPHONE_DIGITS:
        return 0
    reading.say(telephone_phrase(match[0]), start, match.end())
    return match.end()


def version(reading: Reading, start: int) -> int:
    """1.2.3, v2, Python 3.11, and the four numbers of an IP address."""
    text = reading.text
    if text[start] in "vV":
        if not reading.at_edge(start) or not text[start + 1 : start + 2].isdigit():
            return 0
    elif not text[start].isdigit() or "." not in text[start : start + 10]:
        return 0
    match = _VERSION.match(text, start)
    if not match:
        return 0
    parts = match[2].split(".")
    named = reading.previous().lower() in _VERSIONED
    if match[1] == "V" and len(parts) == 1:
        return 0  # V8
    if len(parts) < 3 and not match[1] and not named:
        return 0
    if len(parts) == 4 and not match[1] and not named and max(map(len, parts)) <= 3:
        phrase = " dot ".join(map(numbers.digits, parts))
    else:
        said = (
            numbers.year(n) if numbers.looks_like_year(n) else numbers.integer(n) for n in parts
        )
        phrase = " point ".join(said)
    if match[1] and reading.previous().lower() != "version":
        phrase = f"version {phrase}"
    reading.say(phrase, start, match.end())
    return match.end()


def house_number(reading: Reading, start: int) -> int:
    """In pairs before a street: fourteen twenty eight Elm Street."""
    after = reading.text[start : start + 8].partition(" ")[2][:1]
    match = (after.isupper() or after.isdigit()) and _STREET.match(reading.text, start)
    if not match or not reading.at_edge(start):
        return 0
    number, end = match[1], match.end(1)
    reading.say(numbers.year(number) if len(number) > 2 else numbers.integer(number), start, end)
    reading.house_number_end = end
    return end


def cued_digits(reading: Reading, start: int) -> int:
    """Digit by digit after a word such as "PIN", and for the ZIP code after a state."""
    recent = [word.text for word in reading.words[-2:]]
    if not recent or not reading.text[start : start + 3].isdigit():
        return 0
    linked = recent[-1].lower() in ("is", "in", "number", "code")
    cued = recent[-1].lower() in _CUES or (linked and recent[0].lower() in _CUES)
    last = reading.words[-1]
    after_state = reading.text[max(0, last.start - 2) : last.start] == ", " and (
        reading.text[last.start : last.end] in tables.keyed("states.tsv")
    )
    match = (cued or after_state) and _DIGITS.match(reading.text, start)
    if not match or (not cued and len(match[0]) != 5):
        return 0
    reading.say(numbers.digits(match[0]), start, match.end())
    return match.end()
