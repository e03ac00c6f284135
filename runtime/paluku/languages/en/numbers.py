"""Numbers as phrases. They come as strings of ASCII digits, of any length."""

from __future__ import annotations

_ONES = (
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
    "eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen",
    "nineteen",
)  # fmt: skip
_TENS = ("", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
SCALES = ("thousand", "million", "billion", "trillion", "quadrillion", "quintillion")
_IRREGULAR_ORDINALS = {
    "one": "first", "two": "second", "three": "third", "five": "fifth", "eight": "eighth",
    "nine": "ninth", "twelve": "twelfth",
}  # fmt: skip
_MAX_DIGITS = 3 * len(SCALES) + 3
_MAX_UNGROUPED_DIGITS = 9  # without commas, a longer number is an identifier
_DIGITS_A_BREATH = 4


def digits(number: str) -> str:
    """Digit by digit; a long string in groups, with breaks."""
    names = [_ONES[int(digit)] for digit in number]
    if len(names) <= 2 * _DIGITS_A_BREATH:
        return " ".join(names)
    cuts = range(0, len(names), _DIGITS_A_BREATH)
    return " , ".join(" ".join(names[cut : cut + _DIGITS_A_BREATH]) for cut in cuts)


def _below_thousand(value: int) -> list[str]:
    hundreds, rest = divmod(value, 100)
    words = [_ONES[hundreds], "hundred"] if hundreds else []
    if rest >= 20:
        words.append(_TENS[rest // 10])
        rest %= 10
    return [*words, _ONES[rest]] if rest else words


def cardinal(number: str) -> str:
    """By value, whatever its commas and leading zeros; digit by digit beyond the quintillions."""
    in_lakhs = number[-7:-6] == "," and number[-4:-3] == ","  # grouped as in India: 1,25,000
    number = number.replace(",", "")
    if len(number) > _MAX_DIGITS:
        return digits(number)
    if in_lakhs:
        parts = ((number[:-7], " crore"), (number[-7:-5], " lakh"), (number[-5:], ""))
        return " ".join(cardinal(n) + name for n, name in parts if n.strip("0")) or "zero"
    value, words = int(number), list[str]()
    for scale in ("", *SCALES):
        value, group = divmod(value, 1000)
        if group:
            words[:0] = [*_below_thousand(group), scale]
    return " ".join(words).strip() or "zero"


def integer(number: str) -> str:
    """As a reader takes it with no context: 007 and long strings are not amounts."""
    if "," not in number and (number[0] == "0" or len(number) > _MAX_UNGROUPED_DIGITS):
        return digits(number)
    return cardinal(number)


def decimal(number: str) -> str:
    """An amount, such as 1,200 or 3.14 or .5"""
    whole, _, part = number.partition(".")
    return f"{cardinal(whole) if whole else ''} {'point ' + digits(part) if part else ''}".strip()


def ordinal(number: str) -> str:
    head, space, last = cardinal(number).rpartition(" ")
    regular = last[:-1] + "ieth" if last.endswith("y") else last + "th"
    return head + space + _IRREGULAR_ORDINALS.get(last, regular)


def ordinal_suffix(number: str) -> str:
    if number[-2:-1] == "1":
        return "th"
    return {"1": "st", "2": "nd", "3": "rd"}.get(number[-1], "th")


def two_digits(number: str) -> str:
    """The second half of a year or a time: 05 is "oh five"."""
    return f"oh {digits(number[1])}" if number[0] == "0" else cardinal(number)


def year(number: str) -> str:
    """In pairs, as years and house numbers are: nineteen oh five, three forty."""
    if len(number) == 2:
        return two_digits(number) if number != "00" else "two thousand"
    if len(number) not in (3, 4) or number[0] == "0" or (len(number) == 4 and number[1:3] == "00"):
        return integer(number)
    low = "hundred" if number.endswith("00") else two_digits(number[-2:])
    return f"{cardinal(number[:-2])} {low}"


def looks_like_year(number: str) -> bool:
    return len(number) == 4 and number.isdigit() and "1100" <= number <= "2099"


def plural(phrase: str) -> str:
    if phrase.endswith("y") and phrase[-2] not in "aeou":
        return phrase[:-1] + "ies"
    return phrase + ("es" if phrase.endswith(("x", "s", "ch", "sh")) else "s")


def fraction(numerator: str, denominator: str, after_whole: bool = False) -> str:
    """Three quarters; "and a half" after a whole number; "over" where no name is usual."""
    one = numerator == "1"
    if denominator.lstrip("0") in ("", "1") or (
        len(denominator) > 2 and denominator.strip("0") != "1"
    ):
        phrase = f"{cardinal(numerator)} over {cardinal(denominator)}"
    else:
        name = {"2": "half", "4": "quarter"}.get(denominator) or ordinal(denominator)
        name = name.removeprefix("one ")
        count = cardinal(numerator)
        if one and after_whole:
            count = "an" if name[0] == "e" else "a"
        phrase = f"{count} {name if one else 'halves' if name == 'half' else name + 's'}"
    return f"and {phrase}" if after_whole else phrase


def roman_value(numeral: str) -> int:
    """The value of a well-formed upper-case Roman numeral, or 0."""
    value = 0
    for unit, (one, five, ten) in ((1000, "M??"), (100, "CDM"), (10, "XLC"), (1, "IVX")):
        forms = [one, one * 2, one * 3, one + five, five]
        forms += [five + one, five + one * 2, five + one * 3, one + ten]
        for digit in (9, 8, 7, 6, 5, 4, 3, 2, 1):
            if numeral.startswith(forms[digit - 1]):
                value += digit * unit
                numeral = numeral[len(forms[digit - 1]) :]
                break
    return 0 if numeral else value
