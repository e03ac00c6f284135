"""Walks through a sentence and says what each written token is in words."""

from __future__ import annotations

import re
import unicodedata

from paluku.languages.indic.numerals import Numerals, Reading
from paluku.languages.indic.script import WORD
from paluku.languages.indic.wording import Wording

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

Token = tuple[str, int, int]  # spoken words and boundaries parted by spaces, then start and end

_BOUNDARIES = {
    **dict.fromkeys(",;:()[]{}—–―…·•", ","),
    **dict.fromkeys(".।॥|॰", "."),
    "?": "?",
    "!": "!",
}
_SILENT = frozenset("\"'`´‘’‚“”„«»‹›_")
_HYPHENS = frozenset("-‐‑‒")
_TOKEN = rf"({WORD})|((?:(?<![^\s(=])\.)?[0-9])|([A-Za-z]+)|(\S)\4*"
_ABBREVIATION_MARK = r"\.|॰|॥|\|\|"
# Signs that are typed for others that look the same, when they stand on a letter.
_MISTYPED = (
    ("(?<=[\u0c05-\u0c4c])౦(?![౦-౯])", "ం"),
    ("(?<=[౦-౯])ం", "౦"),
    ("(?<=[\u0905-\u094c])०(?![०-९])", "॰"),
    (r"(?:(?<=दु)|(?<=नि)|(?<=\bअत)|(?<=पुन)|(?<=प्राय)|(?<=क्रमश)|(?<=प्रात)|(?<=\bछ)):", "ः"),
)


def tidy(text: str) -> str:
    """`text` at the same length, with ASCII digits and with look-alike signs put right."""
    if any(sign in text for sign in "౦ం०:"):
        for pattern, sign in _MISTYPED:
            text = re.sub(pattern, sign, text)
    return re.sub(r"[^\D0-9]", lambda digit: str(int(digit[0])), text)


def canonical(word: str) -> str:
    """The form in which the tables list a word."""
    for invisible in "\u200c\u200d\u00ad":
        word = word.replace(invisible, "")
    return unicodedata.normalize("NFC", word)


class Tokenizer:
    def __init__(self, wording: Wording) -> None:
        self._say = wording
        self._tables = wording.tables
        self.numerals = Numerals(wording)

    def tokens(self, text: str) -> Iterator[Token]:
        """The tokens of `text`, which is tidy."""
        pattern = re.compile(_TOKEN)
        position = 0
        while match := pattern.search(text, position):
            if match[1]:
                spoken, position = self._word(text, match)
            elif match[2]:
                spoken, position = self.numerals.read(text, match.start())
            elif match[3]:
                spoken, position = self._money(text, match[0], match.end()) or self._latin(match)
            else:
                spoken, position = self._sign(text, match)
            yield spoken, match.start(), position

    def name(self, character: str) -> str:
        """The name of a character, or ""."""
        names = self._tables["characters"]
        if character.isdecimal():
            return self._say.digits(character)
        return names.get(character) or names.get(f"U+{ord(character):04X}", "")

    def is_abbreviation(self, word: str) -> bool:
        """Whether a dot after `word` belongs to it."""
        return word in self._tables["abbreviations"] or word in self._tables.members("initials")

    def _word(self, text: str, match: re.Match[str]) -> Reading:
        word, end = canonical(match[0]), match.end()
        if all(unicodedata.category(character)[0] == "M" for character in word):
            return " ".join(map(self.name, word)), end  # signs with no letter to sit on
        if money := self._money(text, word, end):
            return money
        mark = re.compile(rf"({_ABBREVIATION_MARK})(?: ?({WORD})\.?)?").match(text, end)
        if not mark:
            return word, end
        abbreviations = self._tables["abbreviations"]
        if mark[2] and (spoken := abbreviations.get(f"{word}.{canonical(mark[2])}")):
            end = mark.end()
        elif self.is_abbreviation(word):
            spoken, end = abbreviations.get(word, word), mark.end(1)
        else:
            return word, end
        ends_text = text[end - 1] == "." and not re.compile(r"\s*\S").match(text, end)
        return spoken + " ." * ends_text, end

    def _money(self, text: str, currency: str, end: int) -> Reading | None:
        known = currency in self._tables["currencies"]
        return self.numerals.money(text, end, currency) if known else None

    def _latin(self, match: re.Match[str]) -> Reading:
        names = self._tables["latin"]
        return " ".join(names[letter] for letter in match[0].lower()), match.end()

    def _sign(self, text: str, match: re.Match[str]) -> Reading:
        """Punctuation or a symbol. A row of the same one is read as one."""
        sign, (start, end) = match[4], match.span()
        before, after = text[start - 1 : start], text[end : end + 1]
        if money := self._money(text, sign, end):
            return money
        if sign in _HYPHENS or sign == "–":
            return self._dash(text, start, end), end
        if sign == "." and end - start > 1 and after:
            return ",", end
        if sign == "." and before.strip() and after.isalnum():
            return ",", end
        if sign in _BOUNDARIES:
            return _BOUNDARIES[sign], end
        if sign == "/" and not (before.isdigit() or after.isdigit()):
            return ",", end
        if sign in _SILENT or unicodedata.category(sign)[0] in "CMZ":
            return "", end
        return self._symbol(match[0], before), end

    def _dash(self, text: str, start: int, end: int) -> str:
        before, after = text[start - 1 : start], text[end : end + 1]
        negative = before in ("", " ", "(", "=") and (after.isdigit() or after == "₹")
        if end - start == 1 and (negative or re.compile(r" ?[0-9.]{1,20} ?=").match(text, end)):
            return self._say.minus
        joins_words = end - start == 1 and before.strip() and after.strip()
        return "" if joins_words and not (before.isdigit() and after.isdigit()) else ","

    def _symbol(self, row: str, before: str) -> str:
        sign = row[0]
        plain = unicodedata.normalize("NFKC", sign)
        if "⁄" in plain[1:-1]:  # ½
            fraction = self.numerals.read(plain, 0)[0]
            return f"{self._say.and_} " * before.isdigit() + " ".join([fraction] * len(row))
        if (value := unicodedata.numeric(sign, -1.0)) >= 0 and value.is_integer():  # ², ⑩, Ⅻ
            return " ".join([self.numerals.cardinal(str(int(value)))] * len(row))
        if plain != sign and not self.name(sign) and plain.isascii():  # full width, ligatures
            return " ".join(spoken for spoken, _, _ in self.tokens(plain))
        return self.name(sign) or self._tables["phrases"]["symbol"]
