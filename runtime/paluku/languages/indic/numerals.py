"""Reads what starts with a digit or a currency sign: numbers, money, dates, times and measures.

Every digit in the text is ASCII by now. Each form's pattern either is bounded or takes all that it
looks at, so a text is read in linear time.
"""

from __future__ import annotations

import re

from paluku.languages.indic.scanning import WORD, Reading, has_more, mark_end
from paluku.languages.indic.wording import MOST_DIGITS, Wording

_END = r"(?![0-9])"
_GROUPED = rf"[1-9][0-9]{{0,2}}(?:,[0-9]{{2,3}}){{0,12}},[0-9]{{3}}{_END}"
_NUMBER = rf"(?=\.?[0-9])({_GROUPED}|[0-9]*)(?:\.([0-9]+))?"
_DATE = r"([0-9]{1,4})([-/.])([0-9]{1,2})\2([0-9]{1,4})(?!\2?[0-9])"
_TIME = r"([01]?[0-9]|2[0-4]):([0-5][0-9])(?::([0-5][0-9]))?(?!:?[0-9])(?: ?([AaPp])\.?[Mm]\b)?"
_TELEPHONE = (
    rf"(?:(?<=\+)[0-9]{{1,3}}(?:[ -][0-9]{{3,10}}){{1,4}}|0[0-9]{{2,4}}[ -][0-9]{{6,8}}"
    rf"|[6-9][0-9]{{4}}[ -](?![0-9]{{2}}000)[0-9]{{5}}|[0-9]{{3,5}}(?:-[0-9]{{3,5}}){{2,4}}"
    rf"|(?!(?:19|20).. (?:19|20))[0-9]{{4}}(?: [0-9]{{4}}){{2,3}}(?! [0-9])){_END}"
)
_DOTTED = r"[0-9]+(?:\.[0-9]+){2,}"
_FRACTION = r"([0-9]{1,4})[/⁄]([0-9]{1,4})(?![/⁄]?[0-9])"
_RANGE_DASH = r"(?:[-–]| – )(?=[0-9])"
_UNIT = rf" ?([%‰°℃℉][CF]?|[A-Za-z]{{1,4}}(?:/[a-z])?(?![A-Za-z])|{WORD}(?:\. ?{WORD})?)"
_NEXT_WORD = rf"( ?|-)({WORD})"
_SPELT_FROM_DIGITS = 10  # without commas, so long a number is likelier an identifier
_DAYS_IN_MONTH = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def _match(pattern: str, text: str, start: int) -> re.Match[str] | None:
    return re.compile(pattern).match(text, start)  # compiled at first use, then from re's cache


class Numerals:
    def __init__(self, wording: Wording) -> None:
        self._say = wording

    def read(self, text: str, start: int) -> Reading:
        """Reads from the digit, or the decimal point before one, at `start`."""
        if _match(r"[0-9]+[-/.:⁄ ][0-9]", text, start):
            for form in (self.date, self.time, self._telephone, self._dotted, self._fraction):
                if reading := form(text, start):
                    return self._with_ending(text, *reading)
        return self._with_ending(text, *self._quantity(text, start))

    def money(self, text: str, start: int, currency: str) -> Reading | None:
        """Reads the amount at `start`, which follows a key of the table of currencies."""
        abbreviated = len(currency) > 1  # then a dot after it is its own
        number = _match(r"[.॰]? ?" * abbreviated + f" ?{_NUMBER}", text, start)
        if not number or _match(r"\.[0-9]", text, number.end()):
            return None
        spoken, end = self._number(number), number.end()
        if upper := self._range_end(text, number):
            spoken, end = f"{spoken} {self._say.to} {self._number(upper)}", upper.end()
        plain = not upper
        while (word := _match(_NEXT_WORD, text, end)) and word[2] in self._say.scales:
            spoken, end = f"{self._say.before_word(spoken, word[2])} {word[2]}", word.end()
            plain = False
        end += 2 * text.startswith("/-", end)
        nouns = self._say.tables["currencies"][currency].split("\t")
        word = _match(_NEXT_WORD, text, end)
        if word and word[2].startswith(nouns[0][:-1]):  # the writer named the currency as well
            return self._say.before_word(spoken, word[2]), end
        amount = self._amount(number, nouns) if plain else self._count(spoken, nouns)
        return self._with_ending(text, amount, end)

    def date(self, text: str, start: int, order: str = "") -> Reading | None:
        """Day first, as in India, unless `order` ("mdy") or the numbers say otherwise."""
        match = _match(_DATE, text, start)
        if not match:
            return None
        fields = (match[1], match[3], match[4])
        for layout in (order,) if order else ("dmy", "mdy", "ymd"):
            day, month, year = (fields[layout.index(field)] for field in "dmy")
            short_year = len(year) == 2 and (order or (match[2] != "." and layout != "ymd"))
            if (
                (short_year or (len(year) == 4 and year[0] != "0"))
                and len(day) <= 2
                and 1 <= int(month) <= 12
                and 1 <= int(day) <= _DAYS_IN_MONTH[int(month) - 1]
            ):
                month_name = self._say.months[int(month) - 1]
                spoken = f"{self._say.cardinal(int(day))} {month_name} {self.integer(year)}"
                return spoken, match.end()
        return None

    def time(self, text: str, start: int) -> Reading | None:
        match = _match(_TIME, text, start)
        if not match:
            return None
        hours, minutes, seconds = (int(field or 0) for field in match.group(1, 2, 3))
        word = _match(_NEXT_WORD, text, match.end())
        if match[4] or (word and word[2].startswith(self._say.clock_words)):
            fields = (hours, minutes, seconds)[: 3 if seconds else 2 if minutes else 1]
            spoken = " ".join(map(self._say.cardinal, fields))
            if match[4]:
                spoken += " " + self._say.day_halves[match[4] in "Pp"]
            return spoken, match.end()
        return self._say.time(hours, minutes, seconds), match.end()

    def integer(self, written: str) -> str:
        """A whole number as it is likeliest meant: a quantity, a year or an identifier."""
        if "," not in written:
            if len(written) >= _SPELT_FROM_DIGITS and len(written.rstrip("0")) > 2:
                return self._in_groups(written)
            if len(written) == 4 and written[0] == "1":
                return self._say.year(int(written))
        return self.cardinal(written)

    def cardinal(self, written: str) -> str:
        digits = written.replace(",", "")
        if len(digits) > MOST_DIGITS or digits[0] == "0":
            return self._in_groups(digits)
        return self._say.cardinal(int(digits))

    def _in_groups(self, digits: str) -> str:
        """Digit by digit, with a pause after every fifth unless only one is left."""
        return " , ".join(map(self._say.digits, re.findall(r".{6}$|.{1,5}", digits)))

    def _telephone(self, text: str, start: int) -> Reading | None:
        match = _match(_TELEPHONE, text, start)
        if not match:
            return None
        return " , ".join(map(self._say.digits, re.split("[ -]", match[0]))), match.end()

    def _dotted(self, text: str, start: int) -> Reading | None:
        match = _match(_DOTTED, text, start)
        if not match:
            return None
        return f" {self._say.dot} ".join(map(self.integer, match[0].split("."))), match.end()

    def _fraction(self, text: str, start: int) -> Reading | None:
        match = _match(_FRACTION, text, start)
        if not match:
            return None
        return f"{self.integer(match[1])} {self._say.over} {self.integer(match[2])}", match.end()

    def _quantity(self, text: str, start: int) -> Reading:
        """A number or a range of two, with its unit if it has one."""
        number = _match(_NUMBER, text, start)
        assert number
        spoken, end = self._number(number), number.end()
        if upper := self._range_end(text, number):
            spoken, end = f"{spoken} {self._say.to} {self._number(upper)}", upper.end()
        currencies = self._say.tables["currencies"]
        sign = _match(r" ?(/-|\S)(?![0-9]|\.? ?[0-9])", text, end)
        if sign and sign[1] in currencies:
            nouns = currencies[sign[1]].split("\t")
            return self._count(spoken, nouns) if upper else self._amount(number, nouns), sign.end()
        return self._with_unit(text, spoken, end)

    def _with_unit(self, text: str, spoken: str, end: int) -> Reading:
        match = _match(_UNIT, text, end)
        if not match:
            return spoken, end
        units = self._say.tables["units"]
        for written in (match[1], match[1].partition(".")[0]):  # కి.మీ, or only మీ
            key, stop = written.replace(" ", ""), match.start(1) + len(written)
            marked = mark_end(text, stop)
            if noun := units.get(key) or (marked > stop and units.get(key + ".")):
                if key[0].isalpha() and not key.isascii() and has_more(text, marked):
                    stop = marked
                return self._say.count(spoken, noun), stop
        return spoken, end

    def _range_end(self, text: str, lower: re.Match[str]) -> re.Match[str] | None:
        """The second number of 5-10 or 2023-24, but not of a score, a sum or a longer chain."""
        dash = _match(_RANGE_DASH, text, lower.end())
        upper = dash and _match(_NUMBER, text, dash.end())
        if not upper or _match(r"[-–/:.][0-9]| ?=", text, upper.end()):
            return None
        if text.endswith(("-", "–"), 0, lower.start()):
            return None
        low, high = (float(f"0{n[1].replace(',', '')}.{n[2] or 0}") for n in (lower, upper))
        years = (len(lower[1]), len(upper[1])) == (4, 2) and high > low % 100
        return upper if low < high or years else None

    def _number(self, number: re.Match[str]) -> str:
        whole, decimals = number.groups()
        if not decimals:
            return self.integer(whole)
        return f"{self.cardinal(whole or '0')} {self._say.point} {self._say.digits(decimals)}"

    def _amount(self, number: re.Match[str], nouns: list[str]) -> str:
        """`nouns`: the currency's singular and plural, then its hundredth's if it has one."""
        whole, decimals = number.groups()
        if decimals and (len(decimals) != 2 or len(nouns) < 4):
            return self._count(self._number(number), nouns)
        hundredths = int(decimals or 0)
        amounts = []
        if whole.strip("0") or not hundredths:
            amounts.append(self._count(self.cardinal(whole or "0"), nouns))
        if hundredths:
            amounts.append(self._count(self._say.cardinal(hundredths), nouns[2:]))
        return self._say.join_amounts(amounts)

    def _count(self, spoken: str, nouns: list[str]) -> str:
        return self._say.count(spoken, "\t".join(nouns[:2]))

    def _with_ending(self, text: str, spoken: str, end: int) -> Reading:
        word = _match(_NEXT_WORD, text, end)
        if not word:
            return spoken, end
        # Set apart, the letters may be a word of their own: Hindi वे is also "they".
        ending = word[2].rstrip("\u200c\u200d")
        is_word = word[1] == " " and ending in self._say.only_attached
        if not is_word and (joined := self._say.with_ending(spoken, ending)):
            return joined, word.end()
        return self._say.before_word(spoken, word[2]), end
